// In a CSS Module, a class that a variant brings in, such as `.dark`, is the page's.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import type { Code } from "../../text/code.ts";
import { inlineImports } from "../css/inline.ts";
import { Scoper } from "../css/modules/scope.ts";

/** The names to be scoped in Tailwind's `output` that the module did not write. */
export async function namesAddedIn(
  context: StepContext<unknown>,
  output: Code,
): Promise<Set<string>> {
  const namesIn = (code: Code) => new Scoper(context.path, code).locals;
  const written = namesIn((await inlineImports(context)).code);
  return new Set([...namesIn(output).keys()].filter((n) => !written.has(n)));
}
