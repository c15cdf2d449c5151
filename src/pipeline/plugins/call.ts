// Calls one hook: what it gets as `this`, and what becomes of its complaints.
import { AssetError, messageOf, type Place, placeOf } from "../../errors.ts";
import type { Code } from "../../text/code.ts";
import { Lines } from "../../text/lines.ts";
import type { Hook } from "./plugin.ts";

/** What a hook is called about, and where its requests go. */
export interface Occasion {
  /** The logical path that problems are reported at. */
  readonly path: string;
  /** The text that positions count in. */
  readonly code?: Code;
  readonly isWatching: boolean;
  readonly parse: ((code: string, options?: object) => unknown) | undefined;
  warn(warning: AssetError): void;
  watch(file: string): void;
  resolve(specifier: string, importer?: string): Promise<object | null>;
}

/** An offset, or a line from one and a column from zero. */
type Position = number | { line: number; column?: number };

/** The fields in which Rollup, js-yaml and unified tell of a place. */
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

/** These belong to a bundle, and hooks here see one module at a time. */
const UNSUPPORTED = [
  "emitFile",
  "getFileName",
  "getModuleIds",
  "getModuleInfo",
  "load",
];

/** What `hook` returns for `args`. What it throws becomes an `AssetError`. */
export async function callHook(
  hook: Hook,
  args: readonly unknown[],
  occasion: Occasion,
): Promise<ReturnType<Hook["handler"]>> {
  try {
    return await hook.handler.apply(contextFor(hook, occasion), [...args]);
  } catch (thrown) {
    throw thrown instanceof AssetError ? thrown : failure(hook, occasion, {
      log: { ...Object(thrown), message: messageOf(thrown) },
      cause: thrown,
    });
  }
}

function contextFor(hook: Hook, occasion: Occasion): object {
  const { isWatching, parse, watch, resolve } = occasion;
  const logOf = (given: unknown, loc?: Position): Log => {
    const log = typeof given === "function" ? given() : given;
    const message = String(log?.message ?? log);
    return { ...typeof log === "object" && log, message, ...loc && { loc } };
  };

  const refusals = UNSUPPORTED.map((name) => [name, () => {
    throw new TypeError(`this.${name}() is not supported`);
  }]);
  return {
    ...Object.fromEntries(refusals),
    meta: { ...VERSIONS, watchMode: isWatching },
    addWatchFile: watch,
    resolve,
    parse(code: string, options?: object) {
      if (parse) return parse(code, options);
      throw new TypeError('this.parse() needs the library "rolldown"');
    },
    error(given: unknown, position?: Position) {
      const cause = (given as Error)?.cause ?? given;
      throw failure(hook, occasion, { log: logOf(given, position), cause });
    },
    warn(given: unknown, position?: Position) {
      const log = logOf(given, position);
      occasion.warn(
        new AssetError(log.message!, {
          ...placeOfLog(log, occasion),
          fix: `The plugin "${hook.pluginName}" gave this warning`,
        }),
      );
    },
    info: (given: unknown) =>
      console.info("%s", `${hook.pluginName}: ${logOf(given).message}`),
    debug() {},
  };
}

function failure(
  { name, pluginName }: Hook,
  occasion: Occasion,
  { log, cause }: { log: Log; cause: unknown },
): AssetError {
  // What follows a blank line is the library's own code frame.
  const [message] = log.message!.split(/\n\s*\n/);
  return new AssetError(
    `The plugin "${pluginName}" failed in "${name}": ${message}`,
    {
      ...placeOfLog(log, occasion),
      fix: "Correct what it points out; the error's `cause` has the stack",
      cause,
    },
  );
}

function placeOfLog(log: Log, { path, code }: Occasion): Place {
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
