// A script may be compiled more than once: for a shared scope and as a module,
// if its hooks tell the two apart, and for rendering islands on the server.
import type { BuildOptions } from "../../../options.ts";
import type { ScriptScope } from "../../interface/mod.ts";
import type { BuiltModule } from "../../results.ts";
import type { Run } from "../../run.ts";
import { buildModule } from "./module.ts";

/** Whether the usual `module` of a file is also right for `scope`, as most are. */
export function suitsScope(
  module: BuiltModule,
  scope: ScriptScope | undefined,
  { options }: Run,
): boolean {
  if (scope === undefined || !module.dependsOnScope) return true;
  return options.sharesScope === (scope === "shared");
}

/** The script at `path`, compiled for the scope that is not the usual one. */
export function otherScopeModuleAt(
  run: Run,
  path: string,
): Promise<BuiltModule> {
  const options = withScope(run.options, !run.options.sharesScope);
  return run.memoized(
    ["other scope", path],
    (trace) => buildModule(path, trace, { options }),
  );
}

/** The script at `path`, compiled and resolved for the server. */
export function serverModuleAt(run: Run, path: string): Promise<BuiltModule> {
  const options = serverOptions(run.options);
  return run.memoized(
    ["server", path],
    (trace) => buildModule(path, trace, { options }),
  );
}

/** The options for scripts that the server runs, which are always modules. */
export function serverOptions(usual: BuildOptions): BuildOptions {
  const forModules = usual.sharesScope ? withScope(usual, false) : usual;
  return { ...forModules, isServer: true };
}

function withScope(usual: BuildOptions, sharesScope: boolean): BuildOptions {
  return { ...usual, sharesScope, javascript: sharesScope ? "concat" : "auto" };
}

/** The file at `path` for a step to inline: compiled, but not yet transformed. */
export function compiledModuleAt(run: Run, path: string): Promise<BuiltModule> {
  return run.memoized(
    ["compiled", path],
    (trace) => buildModule(path, trace, { onlyCompiles: true }),
  );
}
