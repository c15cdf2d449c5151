import type { StepContext } from "../../pipeline/interface/mod.ts";
import { parse } from "./syntax/parse.ts";
import { ParseError } from "./syntax/tokenizer.ts";

/** Stops a template whose code would only fail in what is written around it. */
export function checkBraces(
  body: string,
  { content, error }: StepContext<unknown>,
): void {
  const opened = `function template() {${body}`;
  try {
    parse(`${opened}\n}`, { isModule: false });
  } catch (thrown) {
    if (!(thrown instanceof ParseError)) throw thrown;
    if (thrown.offset < opened.length) return;
    error("The braces in the template's code do not match", {
      offset: Math.max(0, content.trimEnd().length - 1),
      fix: 'Give each "{" its "}"',
    });
  }
}
