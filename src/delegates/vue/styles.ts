// Makes a section of each `<style>` of a component, and scopes the CSS it gives.
import { AssetError } from "../../errors.ts";
import type {
  BuildOptions,
  StepContext,
  StepResult,
} from "../../pipeline/interface/mod.ts";
import type { Code, Part } from "../../text/code.ts";
import {
  madeFrom,
  requireLanguage,
  resultWith,
  specifierOfSection,
  styleExtensionOf,
} from "../compiler_steps.ts";
import { inlineImports } from "../css/inline.ts";
import { warnOfUnsetBindings } from "./bindings.ts";
import { vueError } from "./errors.ts";
import { type Block, idOf, loadVue } from "./library.ts";

type Context = StepContext<unknown>;

/** Splits "/App.vue~0.scoped.css" into the component's path and the section's name. */
const SECTION_PATH = /^(.*\.vue)~(.*)$/is;

/** What the styles add to a component. */
export interface Styles {
  readonly sections: Record<string, Code>;
  readonly imports: readonly Part[];
  /** The code of each property to add to the component, by name. */
  readonly properties: Readonly<Record<string, string>>;
}

/** Makes a section of each block, and writes the statements that import them. */
export function splitStyles(
  context: Context,
  blocks: readonly Block[],
): Styles {
  const { path, code } = context;
  // A custom element has its styles in its shadow root.
  const isCustomElement = path.endsWith(".ce.vue");
  const sections: Record<string, Code> = {};
  const imports: Part[] = [];
  const cssModules: string[] = [];
  const shadowStyles: string[] = [];

  for (const [index, block] of blocks.entries()) {
    const name = sectionNameOf(context, block, index);
    sections[name] = contentOf(code, block);

    const variable = `_sfc_style${index}`;
    const specifier = specifierOfSection(path, name);
    let statement = `import ${specifier};\n`;
    if (block.module) {
      const key = block.module === true ? "$style" : block.module;
      cssModules.push(`${JSON.stringify(key)}: ${variable}`);
      statement = `import ${variable} from ${specifier};\n`;
    } else if (isCustomElement) {
      shadowStyles.push(variable);
      const inlineSpecifier = specifier.replace(/"$/, '?inline"');
      statement = `import ${variable} from ${inlineSpecifier};\n`;
    }
    const { offset } = block.loc.start;
    imports.push(code.slice(offset, offset, statement));
  }

  const properties: Record<string, string> = {};
  if (blocks.some(({ scoped }) => scoped)) {
    properties.__scopeId = `"data-v-${idOf(path)}"`;
  }
  if (cssModules.length > 0) {
    properties.__cssModules = `{ ${cssModules.join(", ")} }`;
  }
  if (shadowStyles.length > 0) {
    properties.styles = `[${shadowStyles.join(", ")}]`;
  }
  return { sections, imports, properties };
}

/** Whether a section is scoped, or has or could import a `v-bind()`. */
export function mayNeedScoping(
  content: string,
  _options: BuildOptions,
  path: string,
): boolean {
  if (path.endsWith(".js")) return false;
  return /~\d+\.scoped\.[^/]*$/.test(path) || /v-bind|@import/.test(content);
}

/** Applies `scoped` and `v-bind()` to a section, after it is compiled to CSS. */
export async function scopeStyle(context: Context): Promise<StepResult> {
  const [, component, sectionName] = SECTION_PATH.exec(context.path)!;
  const scoped = /^\d+\.scoped\./.test(sectionName!);
  const mustInline = scoped || context.content.includes("v-bind");
  const { code } = await inlineImports(context).catch((error) => {
    if (mustInline || !(error instanceof AssetError)) throw error;
    // This was only a search for `v-bind()`. Linking handles imports that
    // cannot be inlined.
    return { code: context.code };
  });

  const hasBindings = code.text.includes("v-bind");
  if (!scoped && !hasBindings) return { content: context.content };
  if (hasBindings) {
    warnOfUnsetBindings(context, { style: code, component: component! });
  }

  const vue = await loadVue(context);
  const result = vue.compileStyle({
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

/** A block's text, or for `<style src>` an `@import` of that file. */
function contentOf(code: Code, { src, loc: { start, end } }: Block): Code {
  if (src === undefined) return code.slice(start.offset, end.offset);
  const rule = `@import ${JSON.stringify(src)};`;
  return code.slice(start.offset, start.offset, rule);
}

/** A name like "0.scoped.module.scss", which tells later steps what to do. */
function sectionNameOf(context: Context, block: Block, index: number): string {
  const { src, lang = "css", scoped, module, loc } = block;
  const extension = src === undefined ? styleExtensionOf(lang) : "css";
  requireLanguage(context, { lang: extension, offset: loc.start.offset });

  let name = String(index);
  if (scoped) name += ".scoped";
  if (module) name += ".module";
  return `${name}.${extension}`;
}
