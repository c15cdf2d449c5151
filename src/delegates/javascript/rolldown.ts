// What every use of Rolldown shares.
import type { StepContext } from "../../pipeline/delegate.ts";
import { decodeText, encodeText } from "../../text/bytes.ts";

/** The releases that Deno may fetch where a project has none. */
export const ROLLDOWN_VERSION = "^1.5.1";

/** A problem as Rolldown's minifier reports it. */
export interface Diagnostic {
  readonly message: string;
  readonly helpMessage?: string | null;
  /** Offsets count bytes of UTF-8. */
  readonly labels?: readonly { readonly start: number }[];
}

/** Stops a step that could not `action` its content. */
export function failWithDiagnostic(
  { content, error }: StepContext<unknown>,
  action: string,
  { message, helpMessage, labels }: Diagnostic,
): never {
  const start = labels?.at(-1)?.start;
  return error(`Cannot ${action}: ${message}`, {
    offset: start && decodeText(encodeText(content).subarray(0, start)).length,
    fix: helpMessage ?? "Correct the syntax",
  });
}
