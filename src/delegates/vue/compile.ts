// Compiles a Vue component to a module, with its styles as sections.
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { packageOf, sectionPath } from "../../sources/paths.ts";
import { joinCode } from "../../text/code.ts";
import { resultWith } from "../compiler_steps.ts";
import { vueError } from "./errors.ts";
import { writeHotUpdates } from "./hot.ts";
import { type Descriptor, idOf, loadVue, type Vue } from "./library.ts";
import { compileParts } from "./parts.ts";
import { splitStyles } from "./styles.ts";

type Context = StepContext<unknown>;

/** The `compile` step of a component. */
export async function compileComponent(context: Context): Promise<StepResult> {
  const { path, options: { dev } } = context;
  const vue = await loadVue(context);
  const descriptor = parse(context, vue);
  const lang = scriptLanguageOf(context, descriptor);
  const { script, template } = await compileParts(context, vue, descriptor);
  const styles = splitStyles(context, descriptor.styles);

  const properties: Record<string, string> = {};
  if (template) properties.render = "_sfc_render";
  Object.assign(properties, styles.properties);
  if (dev) properties.__file = JSON.stringify(path);

  const isHot = dev && !packageOf(path);
  const component = { id: idOf(path), descriptor, script: script.text, lang };
  const code = joinCode([
    lang.endsWith("x") ? "/** @jsxImportSource vue */\n" : "",
    script,
    "\n",
    template ?? "",
    "\n",
    ...styles.imports,
    writeExportedComponent(properties),
    isHot ? writeHotUpdates(vue, component) : "",
    "export default _sfc_export;\n",
  ]);

  const compiled = await context.compile(
    sectionPath(path, `script.${lang}`),
    code,
  );
  return { ...resultWith(compiled), sections: styles.sections };
}

/**
 * Declares `_sfc_export`: the component, with `properties` added. A class
 * component keeps its options in `__vccOpts`. The call is marked as pure, so
 * that tree shaking can drop an unused component.
 */
function writeExportedComponent(properties: Record<string, string>): string {
  const members = Object.entries(properties)
    .map(([name, value]) => `${name}: ${value}`).join(", ");
  return `const _sfc_export = /* @__PURE__ */ ((component) => (Object.assign(component.__vccOpts ?? component, { ${members} }), component))(_sfc_main);\n`;
}

function parse(context: Context, vue: Vue): Descriptor {
  const { content, file, path } = context;
  // Vue finds imported types from the file's folder on disk. It also names the
  // component after the file, in single quotes that it does not escape.
  const filename = (file || path).replace(/'(?=[^/\\]*$)/g, "");
  const { descriptor, errors } = vue.parse(content, {
    filename,
    // By default this depends on the server's NODE_ENV.
    templateParseOptions: { comments: context.options.dev },
  });
  if (errors.length > 0) throw vueError(context, errors[0]);

  if (packageOf(path)) return descriptor;
  for (const { type, loc } of descriptor.customBlocks) {
    context.warn(`The custom block <${type}> is left out`, {
      offset: loc.start.offset,
      fix: "If the component needs its content, import that from a file",
    });
  }
  return descriptor;
}

function scriptLanguageOf(context: Context, descriptor: Descriptor): string {
  const block = descriptor.scriptSetup ?? descriptor.script;
  const { lang = "js", loc } = block ?? {};
  if (/^[jt]sx?$/.test(lang)) return lang;
  return context.error(`Cannot compile a script with lang="${lang}"`, {
    offset: loc?.start.offset,
    fix: 'Write lang="ts", or no lang for JavaScript',
  });
}
