// Loads and compiles all that an entry imports, lazily too.
import type { AssetError, Place } from "../../../errors.ts";
import type { Bundle } from "../../../pipeline/contexts.ts";
import { packageOf } from "../../../sources/paths.ts";
import { commonJsError, problemsInBundle } from "../checks.ts";
import { leaveMode } from "../modes.ts";
import { perScript, type Script, scriptOf } from "../script.ts";
import { versionUrls } from "../values.ts";
import { compileModule } from "./compile.ts";
import { idOf, type Node, type Request } from "./record.ts";
import { syntheticNode, unscannedNode } from "./synthetic.ts";

/** The modules of `bundle` by id, the entry first; nothing if any has errors. */
export async function loadNodes(
  bundle: Bundle,
  { isModule }: { isModule: boolean },
): Promise<Map<string, Node> | undefined> {
  const nodes = new Map<string, Node>();
  const scripts = new Map<string, Script>();
  const entry: Request = {
    kind: "script",
    path: bundle.path,
    suffix: "",
    urlSuffix: "",
  };
  const wanted = new Map<string, Request>([[bundle.path, entry]]);
  const values: Request[] = [];
  let isSound = true;

  for (const [id, request] of wanted) {
    if (request.kind !== "script") {
      values.push(request);
      continue;
    }
    const loaded = await bundle.load(request.path, "module");
    isSound &&= !Array.isArray(loaded);
    // A broken module's imports may have errors of their own to report.
    const module = Array.isArray(loaded)
      ? await bundle.inspect(request.path, "module")
      : loaded;

    const script = scriptOf(module);
    if (script) scripts.set(script.path, script);
    const node = script
      ? {
        id,
        path: script.path,
        kind: request.kind,
        ...await compile(bundle, script, isModule),
      }
      : unscannedNode(request, module);
    nodes.set(id, node);
    for (const next of node.record.requests) wanted.set(idOf(next), next);
    for (const next of node.record.lazyRequests) wanted.set(idOf(next), next);
  }
  if (!isSound) return undefined;

  for (const script of scripts.values()) {
    const errors = errorsIn(script, { scripts, isModule });
    for (const error of errors) bundle.report(error);
    for (const warning of warningsIn(script)) bundle.warn(warning);
    isSound &&= errors.length === 0;
  }
  const uses = values.length > 0 ? usesOfValues(scripts.values()) : undefined;
  for (const request of values) {
    const id = idOf(request);
    nodes.set(id, await syntheticNode(bundle, request, uses!.get(id)!));
  }
  return isSound ? nodes : undefined;
}

async function compile(
  bundle: Bundle,
  script: Script,
  isModule: boolean,
): Promise<Pick<Node, "record" | "body">> {
  return compileModule(script, {
    url: script.outline.metas.length > 0 ? bundle.urlOf(script.path) : "",
    urlEdits: script.urls.length > 0 ? await versionUrls(bundle, script) : [],
    reportsWrites: isModule,
  });
}

/** By id: where each value is first imported, and the names taken from it. */
function usesOfValues(
  scripts: Iterable<Script>,
): Map<string, { names: Set<string>; place: () => Place }> {
  const uses = new Map<string, { names: Set<string>; place: () => Place }>();
  for (const script of scripts) {
    const all = [
      ...script.imports.map(({ link, target }) => ({ ...link, target })),
      ...script.lazyImports.map(({ call, target }) => ({
        ...call,
        bindings: [],
        target,
      })),
    ];
    for (const { target, specifier, bindings } of all) {
      if (target.kind === "script" || target.kind === "external") continue;
      const id = idOf(target);
      const place = () => script.locate(specifier.start);
      if (!uses.has(id)) uses.set(id, { names: new Set(), place });
      for (const { imported = "default" } of bindings) {
        if (imported !== "default") uses.get(id)!.names.add(imported);
      }
    }
  }
  return uses;
}

function errorsIn(
  script: Script,
  { scripts, isModule }: {
    scripts: ReadonlyMap<string, Script>;
    isModule: boolean;
  },
): AssetError[] {
  const errors = [...problemsInBundle(script).errors];
  if (script.moduleError) errors.push(script.moduleError);

  for (const { link, target } of script.imports) {
    const offset = link.specifier.start;
    if (target.kind === "external" && !isModule) {
      errors.push(script.errorAt(offset, {
        reason: `Cannot bundle the URL "${target.url}" into a classic script`,
        fix: leaveMode("importmap"),
      }));
    }
    if (target.kind !== "script") continue;
    const format = scripts.get(target.path)?.format;
    const takesNames = link.bindings.length > 0;
    const needsBundler = format === "umd" && takesNames ||
      format === "commonjs" && (takesNames || packageOf(target.path));
    if (needsBundler) {
      errors.push(commonJsError(script, { offset, path: target.path }));
    }
  }
  return errors;
}

const warningsIn = perScript((script): AssetError[] => {
  const { outline: { uses, links }, code: { text } } = script;
  const hasImports = links.some(({ kind, bindings }) =>
    kind === "import" && bindings.length > 0
  );
  const evals = uses.filter(({ name, end }) =>
    hasImports && name === "eval" && /^\s*\(/.test(text.slice(end, end + 20))
  );
  return [
    ...evals.map(({ start }) =>
      script.errorAt(start, {
        reason: "In a bundle, code run by eval cannot use imports",
        fix: "Copy those that it needs to constants",
      })
    ),
    ...problemsInBundle(script).warnings,
  ];
});
