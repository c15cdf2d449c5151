// A component's `<style>` blocks, which go through their languages as sections.
import { AssetError } from "../../errors.ts";
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import type { Code, Part } from "../../text/code.ts";
import { inlineImports } from "../css/inline.ts";
import {
  madeFrom,
  requireLanguage,
  resultWith,
  specifierOfSection,
  styleExtensionOf,
} from "../results.ts";
import { warnOfUnsetBindings } from "./bindings.ts";
import { vueError } from "./errors.ts";
import { type Block, idOf, loadVue } from "./library.ts";

type Context = StepContext<unknown>;

/** What the styles add to a component. */
export interface Styles {
  readonly sections: Record<string, Code>;
  readonly imports: readonly Part[];
  /** The source of the component's further properties, by name. */
  readonly properties: Readonly<Record<string, string>>;
}

/** Makes a section of each block, and writes the imports of those. */
export function splitStyles(
  context: Context,
  blocks: readonly Block[],
): Styles {
  const { path, code } = context;
  // A custom element has its styles in its shadow root.
  const isCustomElement = path.endsWith(".ce.vue");
  const sections: Record<string, Code> = {};
  const imports: Part[] = [];
  const [modules, texts]: [string[], string[]] = [[], []];

  for (const [index, block] of blocks.entries()) {
    const { src, module, loc: { start, end } } = block;
    const name = sectionNameOf(context, block, index);
    sections[name] = src === undefined
      ? code.slice(start.offset, end.offset)
      : code.slice(
        start.offset,
        start.offset,
        `@import ${JSON.stringify(src)};`,
      );

    const variable = `_sfc_style${index}`;
    const specifier = specifierOfSection(path, name);
    let statement = `import ${specifier};\n`;
    if (module) {
      const key = module === true ? "$style" : module;
      modules.push(`${JSON.stringify(key)}: ${variable}`);
      statement = `import ${variable} from ${specifier};\n`;
    } else if (isCustomElement) {
      texts.push(variable);
      statement = `import ${variable} from ${
        specifier.slice(0, -1)
      }?inline";\n`;
    }
    imports.push(code.slice(start.offset, start.offset, statement));
  }

  const properties = {
    ...blocks.some(({ scoped }) => scoped) &&
      { __scopeId: `"data-v-${idOf(path)}"` },
    ...modules.length > 0 && { __cssModules: `{ ${modules.join(", ")} }` },
    ...texts.length > 0 && { styles: `[${texts.join(", ")}]` },
  };
  return { sections, imports, properties };
}

/** The step for a section that is CSS by now: `scoped`, and `v-bind()`. */
export async function scopeStyle(context: Context): Promise<StepResult> {
  const [, component, rest] = /^(.*\.vue)~(.*)$/is.exec(context.path)!;
  const scoped = /^\d+\.scoped\./.test(rest!);
  const mustInline = scoped || context.content.includes("v-bind");
  const { code } = await inlineImports(context).catch((error) => {
    if (mustInline || !(error instanceof AssetError)) throw error;
    // We only looked for a `v-bind()`. Bundling can take what inlining cannot.
    return { code: context.code };
  });
  if (code.text.includes("v-bind")) {
    warnOfUnsetBindings(context, { style: code, component: component! });
  } else if (!scoped) return { content: context.content };

  const result = (await loadVue(context)).compileStyle({
    source: code.text,
    filename: context.path,
    id: `data-v-${idOf(component!)}`,
    scoped,
    isProd: !context.options.dev,
    postcssOptions: { map: { inline: false, annotation: false, prev: false } },
  });
  if (result.errors.length > 0) throw vueError(context, result.errors[0], code);
  return resultWith(madeFrom(code, result));
}

/** The name tells the steps that follow what to do with the section. */
function sectionNameOf(context: Context, block: Block, index: number): string {
  const { src, lang = "css", scoped, module, loc } = block;
  const extension = src === undefined ? styleExtensionOf(lang) : "css";
  requireLanguage(context, { lang: extension, offset: loc.start.offset });
  return [String(index), scoped && "scoped", module && "module", extension]
    .filter(Boolean).join(".");
}
