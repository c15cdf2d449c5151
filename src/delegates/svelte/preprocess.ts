// Compiles the blocks of a component into the languages that Svelte reads.
import { listOf } from "../../arguments.ts";
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { sectionPath } from "../../sources/paths.ts";
import { type Code, joinCode, type Part } from "../../text/code.ts";
import { parseSourceMap } from "../../text/source_map.ts";
import {
  madeFrom,
  requireLanguage,
  styleExtensionOf,
} from "../compiler_steps.ts";
import { ROLLDOWN_UTILS } from "../javascript/libraries.ts";
import { transform } from "../javascript/rolldown.ts";
import type { Config, Svelte } from "./library.ts";

type Context = StepContext<unknown>;

interface Block {
  readonly content: string;
  readonly attributes: { readonly lang?: string };
}

/** Runs the preprocessors of the project's config on the component. */
export async function applyConfig(
  context: Context,
  svelte: Svelte,
  { preprocess }: Config,
): Promise<Pick<StepResult, "dependencies" | "isCacheable"> & { code: Code }> {
  // `vitePreprocess()` does what this file does, and needs Vite to run.
  const preprocessors = listOf(preprocess).filter((preprocessor) =>
    preprocessor && preprocessor.name !== "vite-preprocess"
  );
  if (preprocessors.length === 0) return { code: context.code };

  const result = await svelte.preprocess(context.content, preprocessors, {
    filename: context.file || context.path,
  });
  const code = result.code === context.content
    ? context.code
    : madeFrom(context.code, result);
  // The cache could not tell when a preprocessor is upgraded.
  return { code, dependencies: result.dependencies, isCacheable: false };
}

/** Compiles a `<style>` in Sass, or in any language that has a delegate. */
export function compileStyles(
  context: Context,
  svelte: Svelte,
  code: Code,
): Promise<Code> {
  return replaceBlocks(svelte, code, {
    element: "style",
    compile(block, writtenLang) {
      const lang = styleExtensionOf(writtenLang);
      const offset = context.content.search(/<style\b[^>]*\blang=|$/);
      requireLanguage(context, { lang, offset });
      return context.compile(sectionPath(context.path, `style.${lang}`), block);
    },
  });
}

/** Compiles TypeScript that is more than types, such as an `enum`. */
export async function compileScripts(
  context: Context,
  svelte: Svelte,
  code: Code,
): Promise<Code> {
  const { library: name, version } = ROLLDOWN_UTILS;
  const library = await context.load(name, version);
  return await replaceBlocks(svelte, code, {
    element: "script",
    compile(block) {
      const { content, map } = transform(
        { ...context, library, content: block.text },
        // The markup may be all that uses an import.
        { lang: "ts", typescript: { onlyRemoveTypeImports: true } },
      );
      return madeFrom(block, { code: content, map: parseSourceMap(map!) });
    },
  });
}

/** Replaces the content of each `element` that has a `lang` with its compiled form. */
async function replaceBlocks(
  svelte: Svelte,
  code: Code,
  { element, compile }: {
    element: "script" | "style";
    compile: (block: Code, lang: string) => Code | Promise<Code>;
  },
): Promise<Code> {
  if (!new RegExp(`<${element}[^]*?\\slang=`).test(code.text)) return code;

  // A preprocessor that changes nothing gets Svelte to find the blocks.
  const blocks: Block[] = [];
  const finder = {
    [element](block: Block): void {
      blocks.push(block);
    },
  };
  await svelte.preprocess(code.text, [finder], {});

  const parts: Part[] = [];
  let copied = 0;
  for (const { content, attributes: { lang } } of blocks) {
    if (typeof lang !== "string") continue;
    const tagEnd = code.text.indexOf(`>${content}</${element}`, copied);
    if (tagEnd < 0) continue;

    const start = tagEnd + 1;
    const end = start + content.length;
    parts.push(
      code.slice(copied, start),
      await compile(code.slice(start, end), lang),
    );
    copied = end;
  }
  return joinCode([...parts, code.slice(copied, code.text.length)]);
}
