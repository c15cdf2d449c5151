// Compiles a Vue component to a module, with its styles as sections.
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { packageOf, sectionPath } from "../../sources/paths.ts";
import { joinCode } from "../../text/code.ts";
import { resultWith } from "../results.ts";
import { vueError } from "./errors.ts";
import { writeHotUpdates } from "./hot.ts";
import { type Descriptor, idOf, loadVue, type Vue } from "./library.ts";
import { compileParts } from "./parts.ts";
import { splitStyles } from "./styles.ts";

type Context = StepContext<unknown>;

/** The `compile` step. */
export async function compileComponent(context: Context): Promise<StepResult> {
  const { path, options: { dev } } = context;
  const vue = await loadVue(context);
  const descriptor = parse(context, vue);
  const lang = scriptLanguageOf(context, descriptor);
  const { script, template } = await compileParts(context, vue, descriptor);
  const styles = splitStyles(context, descriptor.styles);

  const properties = {
    ...template && { render: "_sfc_render" },
    ...styles.properties,
    ...dev && { __file: JSON.stringify(path) },
  };
  const members = Object.entries(properties)
    .map(([name, value]) => `${name}: ${value}`).join(", ");
  const hot = dev && !packageOf(path) &&
    writeHotUpdates(vue, {
      id: idOf(path),
      descriptor,
      script: script.text,
      lang,
    });

  const code = joinCode([
    lang.endsWith("x") ? "/** @jsxImportSource vue */\n" : "",
    script,
    "\n",
    template ?? "",
    "\n",
    ...styles.imports,
    // A class component has its options apart. Unused, all can be dropped.
    `const _sfc_export = /* @__PURE__ */ ((component) => (Object.assign(component.__vccOpts ?? component, { ${members} }), component))(_sfc_main);\n`,
    hot || "",
    "export default _sfc_export;\n",
  ]);
  const compiled = await context.compile(
    sectionPath(path, `script.${lang}`),
    code,
  );
  return { ...resultWith(compiled), sections: styles.sections };
}

function parse(context: Context, vue: Vue): Descriptor {
  const { content, file, path } = context;
  // The types that it imports are found from its folder on disk. Vue names the
  // component after the file, in quotes that it does not escape.
  const filename = (file || path).replace(/'(?=[^/\\]*$)/g, "");
  const { descriptor, errors } = vue.parse(content, {
    filename,
    // By default this goes by the server's NODE_ENV.
    templateParseOptions: { comments: context.options.dev },
  });
  if (errors.length > 0) throw vueError(context, errors[0]);

  for (const { type, loc } of packageOf(path) ? [] : descriptor.customBlocks) {
    context.warn(`The custom block <${type}> is left out`, {
      offset: loc.start.offset,
      fix: "If the component needs its content, import that from a file",
    });
  }
  return descriptor;
}

function scriptLanguageOf(context: Context, descriptor: Descriptor): string {
  const { lang = "js", loc } = descriptor.scriptSetup ?? descriptor.script ??
    {};
  if (/^[jt]sx?$/.test(lang)) return lang;
  return context.error(`Cannot compile a script with lang="${lang}"`, {
    offset: loc?.start.offset,
    fix: 'Write lang="ts", or no lang for JavaScript',
  });
}
