// Our scanner does not detect some syntax errors, such as a name that is declared
// twice. In production Rolldown finds those, so under `dev` its parser is asked.
import { type AssetError, AssetSyntaxError } from "../../../errors.ts";
import type { BaseLinkContext } from "../../../pipeline/interface/mod.ts";
import { chainProblem } from "../chains.ts";
import { ROLLDOWN_UTILS } from "../libraries.ts";
import { type Diagnostic, SYNTAX_FIX } from "../rolldown.ts";
import { perScript, type Script } from "../script.ts";

interface Parser {
  parse(
    name: string,
    text: string,
    options: object,
  ): Promise<{ errors: Diagnostic[] }>;
}

const cacheOf = perScript((): { errors?: AssetError[] } => ({}));

/**
 * Reports the syntax errors that Rolldown finds in `scripts`; `false` if there
 * are any.
 */
export async function checkEarlyErrors(
  context: BaseLinkContext,
  scripts: readonly Script[],
): Promise<boolean> {
  const unchecked = scripts.filter((script) => !cacheOf(script).errors);
  const { library, version } = ROLLDOWN_UTILS;
  const parser = await context.library(library, version) as Parser;
  await Promise.all(unchecked.map(async (script) => {
    cacheOf(script).errors = await errorsIn(script, parser);
  }));

  const errors = scripts.flatMap((script) => cacheOf(script).errors!);
  for (const error of errors) context.report(error);
  return errors.length === 0;
}

async function errorsIn(script: Script, parser: Parser): Promise<AssetError[]> {
  const chain = chainProblem(script.outline);
  if (chain) return [script.errorAt(chain.offset, chain)];

  const { errors } = await parser.parse("module.js", script.code.text, {
    sourceType: "module",
    showSemanticErrors: true,
  });
  return errors.map(({ message, labels, helpMessage }) =>
    new AssetSyntaxError(message, {
      ...script.locate(labels?.at(-1)?.start ?? 0),
      fix: helpMessage ?? SYNTAX_FIX,
    })
  );
}
