// Runs Rolldown's transform, and turns Rolldown's diagnostics into our errors.
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { decodeText, encodeText } from "../../text/bytes.ts";
import { Lines } from "../../text/lines.ts";
import { refuseLongChains } from "./chains.ts";
import { adviceOnMissing } from "./checks.ts";

/** A problem as Rolldown reports it. */
export interface Diagnostic {
  readonly message: string;
  readonly code?: string;
  /** The id of the module that it is in. */
  readonly id?: string;
  /** From the bundler and the transform; lines count from one. */
  readonly loc?: { readonly line: number; readonly column: number };
  /** From the minifier; offsets count bytes of UTF-8. */
  readonly labels?: readonly { readonly start: number }[];
  readonly helpMessage?: string | null;
}

/** The result of Rolldown's transform. */
export interface Transformed extends StepResult {
  /** The names of the runtime helpers that the content calls. */
  readonly helpers: string[];
  readonly warnings: Diagnostic[];
}

/** The fix for a syntax error that comes with no help of its own. */
export const SYNTAX_FIX = "Correct the syntax at or just before this place";

// deno-lint-ignore no-control-regex -- matches escape sequences
const ANSI_COLOUR = /\x1b\[[\d;]*m/g;
/** The `[PARSE_ERROR] ` before a message, and the full stop after it. */
const CODE_OR_FULL_STOP = /^\[\w+\] |\.$/g;
/** Captures the missing name, and the module that lacks it. */
const MISSING_EXPORT = /MISSING_EXPORT.*?"(.*?)".* by "([^"]*)/;

/** Reads a diagnostic about `text`, leaving out Rolldown's own code frame. */
export function readDiagnostic(
  diagnostic: Diagnostic,
  text: string,
): { reason: string; offset: number | undefined; fix: string } {
  const message = diagnostic.message.replace(ANSI_COLOUR, "");
  return {
    reason: message.split("\n")[0]!.replace(CODE_OR_FULL_STOP, ""),
    offset: offsetOf(diagnostic, text),
    fix: fixFor(diagnostic, message),
  };
}

function offsetOf(
  { loc, labels }: Diagnostic,
  text: string,
): number | undefined {
  if (loc) return new Lines(text).startOf(loc.line - 1) + loc.column;

  const byteOffset = labels?.at(-1)?.start;
  if (byteOffset === undefined) return undefined;
  return decodeText(encodeText(text).subarray(0, byteOffset)).length;
}

function fixFor({ loc, helpMessage }: Diagnostic, message: string): string {
  if (!loc && /define/i.test(message)) {
    return 'In the "define" option a string is code: write text as JSON.stringify(text)';
  }
  return helpMessage ?? /Help: (.*)/.exec(message)?.[1] ?? adviceOn(message);
}

function adviceOn(message: string): string {
  const [, name, path] = MISSING_EXPORT.exec(message) ?? [];
  if (path !== undefined) return adviceOnMissing(path, name!);
  if (/top-level await/i.test(message)) return "Move it into an async function";
  return /PARSE_ERROR|^Unexpected|^Expected/.test(message)
    ? SYNTAX_FIX
    : "Change what Rolldown points out at this place";
}

/** Fails a step with the error "Cannot `action`: …". */
export function failWithDiagnostic(
  { content, error }: StepContext<unknown>,
  action: string,
  diagnostic: Diagnostic,
): never {
  const { reason, ...details } = readDiagnostic(diagnostic, content);
  return error(`Cannot ${action}: ${reason}`, details);
}

/** Runs Rolldown's transform, ignoring any `tsconfig.json`. */
export function transform(
  context: StepContext<unknown>,
  options: object,
): Transformed {
  refuseLongChains(context);
  const { library, content, path } = context;
  const { code, map, errors, warnings, helpersUsed } = library
    .transformSync(path, content, {
      lang: "js",
      sourceType: "unambiguous",
      tsconfig: false,
      // Otherwise it asks the system for the working directory for every file.
      cwd: "/",
      // Even without `sourceMaps`, later errors are placed through the map.
      sourcemap: true,
      ...options,
    });
  if (errors.length > 0) failWithDiagnostic(context, "compile", errors[0]);
  return { content: code, map, helpers: Object.keys(helpersUsed), warnings };
}
