// What every use of Rolldown shares.
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { decodeText, encodeText } from "../../text/bytes.ts";
import { Lines } from "../../text/lines.ts";
import { refuseLongChains } from "./chains.ts";
import { adviceOnMissing } from "./checks.ts";

/** A problem as Rolldown reports it. */
export interface Diagnostic {
  readonly message: string;
  readonly code?: string;
  /** The module that holds it. */
  readonly id?: string;
  /** From the bundler and the transform; lines count from one. */
  readonly loc?: { readonly line: number; readonly column: number };
  /** From the minifier; offsets count bytes of UTF-8. */
  readonly labels?: readonly { readonly start: number }[];
  readonly helpMessage?: string | null;
}

/** What `diagnostic` says about `text`, without Rolldown's own code frame. */
export function readDiagnostic(
  { message, loc, labels, helpMessage }: Diagnostic,
  text: string,
): { reason: string; offset: number | undefined; fix: string } {
  // deno-lint-ignore no-control-regex -- colours
  const plain = message.replace(/\x1b\[[\d;]*m/g, "");
  const byte = labels?.at(-1)?.start;
  return {
    reason: plain.split("\n")[0]!.replace(/^\[\w+\] |\.$/g, ""),
    offset: loc
      ? new Lines(text).startOf(loc.line - 1) + loc.column
      : byte && decodeText(encodeText(text).subarray(0, byte)).length,
    fix: !loc && /define/i.test(plain)
      ? 'In the "define" option a string is code: write text as JSON.stringify(text)'
      : helpMessage ?? /Help: (.*)/.exec(plain)?.[1] ?? adviceOn(plain),
  };
}

function adviceOn(message: string): string {
  const [, name, path] =
    /MISSING_EXPORT.*?"(.*?)".* by "([^"]*)/.exec(message) ?? [];
  if (path !== undefined) return adviceOnMissing(path, name!);
  if (/top-level await/i.test(message)) return "Move it into an async function";
  return /PARSE_ERROR|^Unexpected|^Expected/.test(message)
    ? "Correct the syntax at or just before this place"
    : "Change what Rolldown points out at this place";
}

/** Stops a step that could not `action` its content. */
export function failWithDiagnostic(
  { content, error }: StepContext<unknown>,
  action: string,
  diagnostic: Diagnostic,
): never {
  const { reason, ...details } = readDiagnostic(diagnostic, content);
  return error(`Cannot ${action}: ${reason}`, details);
}

/** Runs Rolldown's transform, with no regard to any `tsconfig.json`. */
export function transform(
  context: StepContext<unknown>,
  options: object,
): StepResult & { helpers: string[]; warnings: Diagnostic[] } {
  refuseLongChains(context);
  const { library, content, path } = context;
  const { code, map, errors, warnings, helpersUsed } = library
    .transformSync(path, content, {
      lang: "js",
      sourceType: "unambiguous",
      tsconfig: false,
      // Or it asks the system for the working directory, for every file.
      cwd: "/",
      // Errors that are found later need it too.
      sourcemap: true,
      ...options,
    });
  if (errors.length > 0) failWithDiagnostic(context, "compile", errors[0]);
  return { content: code, map, helpers: Object.keys(helpersUsed), warnings };
}
