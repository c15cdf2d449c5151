// Calls one hook with Rollup's plugin context as `this`, and turns its errors and
// warnings into ours.
import { AssetError, messageOf, type Place, placeOf } from "../../errors.ts";
import type { Code } from "../../text/code.ts";
import { Lines } from "../../text/lines.ts";
import type { Hook } from "./plugin.ts";

/** Where a hook is called from. It backs the methods of the hook's `this`. */
export interface CallSite {
  /** The logical path that problems are reported at. */
  readonly path: string;
  /** The text that a problem's position refers to. */
  readonly code?: Code;
  readonly isWatching: boolean;
  readonly parse: ((code: string, options?: object) => unknown) | undefined;
  warn(warning: AssetError): void;
  watch(file: string): void;
  resolve(specifier: string, importer?: string): Promise<object | null>;
}

/** An offset, or a 1-based line and a 0-based column. */
type Position = number | { line: number; column?: number };

/** An error or a warning, with the position fields of Rollup, js-yaml and unified. */
interface Log {
  readonly message?: string;
  readonly pos?: number;
  readonly loc?: Position;
  readonly mark?: { readonly position?: number };
  readonly place?: {
    readonly offset?: number;
    readonly start?: { readonly offset?: number };
  };
}

/** The releases whose hooks we follow; plugins check them for features. */
const VERSIONS = { rollupVersion: "4.40.0", rolldownVersion: "1.5.1" };

/** These methods need a whole bundle, and hooks here see one module at a time. */
const UNSUPPORTED = [
  "emitFile",
  "getFileName",
  "getModuleIds",
  "getModuleInfo",
  "load",
];

/** Calls `hook` with `args`. Whatever it throws becomes an `AssetError`. */
export async function callHook(
  hook: Hook,
  args: readonly unknown[],
  site: CallSite,
): Promise<ReturnType<Hook["handler"]>> {
  try {
    return await hook.handler.apply(pluginContextFor(hook, site), [...args]);
  } catch (thrown) {
    if (thrown instanceof AssetError) throw thrown;
    const log = { ...Object(thrown), message: messageOf(thrown) };
    throw hookError(hook, site, { log, cause: thrown });
  }
}

function pluginContextFor(hook: Hook, site: CallSite): object {
  const { isWatching, parse, watch, resolve } = site;
  const stubs = UNSUPPORTED.map((name) => [name, () => {
    throw new TypeError(`this.${name}() is not supported`);
  }]);
  return {
    ...Object.fromEntries(stubs),
    meta: { ...VERSIONS, watchMode: isWatching },
    addWatchFile: watch,
    resolve,
    parse(code: string, options?: object) {
      if (parse) return parse(code, options);
      throw new TypeError('this.parse() needs the library "rolldown"');
    },
    error(problem: unknown, position?: Position) {
      const cause = (problem as Error)?.cause ?? problem;
      throw hookError(hook, site, { log: logOf(problem, position), cause });
    },
    warn(problem: unknown, position?: Position) {
      const log = logOf(problem, position);
      site.warn(
        new AssetError(log.message!, {
          ...placeOfLog(log, site),
          fix: `The plugin "${hook.pluginName}" gave this warning`,
        }),
      );
    },
    info: (problem: unknown) =>
      console.info("%s", `${hook.pluginName}: ${logOf(problem).message}`),
    debug() {},
  };
}

/** Reads the argument of `this.warn` and the like: a string, an object or a getter. */
function logOf(problem: unknown, position?: Position): Log {
  const value = typeof problem === "function" ? problem() : problem;
  const fields = typeof value === "object" ? value : undefined;
  const log = { ...fields, message: String(value?.message ?? value) };
  return position ? { ...log, loc: position } : log;
}

function hookError(
  { name, pluginName }: Hook,
  site: CallSite,
  { log, cause }: { log: Log; cause: unknown },
): AssetError {
  // What follows a blank line is the library's own code frame.
  const [message] = log.message!.split(/\n\s*\n/);
  return new AssetError(
    `The plugin "${pluginName}" failed in "${name}": ${message}`,
    {
      ...placeOfLog(log, site),
      fix: "Correct what it points out; the error's `cause` has the stack",
      cause,
    },
  );
}

function placeOfLog(log: Log, { path, code }: CallSite): Place {
  const { pos, loc, mark, place } = log;
  const position = loc ?? pos ?? mark?.position ??
    (place?.start ?? place)?.offset;
  if (!code || position === undefined) return { path };

  const offset = typeof position === "number"
    ? position
    : new Lines(code.text).startOf(position.line - 1) + (position.column ?? 0);
  const isInText = offset <= code.text.length;
  return placeOf(isInText ? code.locate(offset) : undefined, path);
}
