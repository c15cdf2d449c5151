import type { StepContext } from "../../pipeline/interface/mod.ts";
import { parse } from "./syntax/parse.ts";
import { ParseError } from "./syntax/tokenizer.ts";

/**
 * Fails a template whose compiled `body` has unbalanced braces. The syntax
 * error would otherwise point at the generated code that follows the body.
 */
export function checkBraces(
  body: string,
  { content, error }: StepContext<unknown>,
): void {
  const opened = `function template() {${body}`;
  try {
    parse(`${opened}\n}`, { isModule: false });
  } catch (thrown) {
    if (!(thrown instanceof ParseError)) throw thrown;
    // An error inside the body is reported when the script is scanned.
    if (thrown.offset < opened.length) return;
    error("The braces in the template's code do not match", {
      offset: Math.max(0, content.trimEnd().length - 1),
      fix: 'Give each "{" its "}"',
    });
  }
}
