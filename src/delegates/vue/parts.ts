// Compiles the scripts and the template of a component.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { packageOf, sectionPath } from "../../sources/paths.ts";
import { type Code, joinCode, originalCode } from "../../text/code.ts";
import { madeFrom, requireLanguage } from "../compiler_steps.ts";
import { readText } from "../project_modules.ts";
import { placeOfProblem, vueError } from "./errors.ts";
import { type Block, type Descriptor, idOf, type Vue } from "./library.ts";
import { withUrlImports } from "./urls.ts";

type Context = StepContext<unknown>;

/** A component's code. It declares `_sfc_main`, and perhaps `_sfc_render`. */
export interface Parts {
  readonly script: Code;
  /** Absent if there is none, or the script has it inline. */
  readonly template: Code | undefined;
}

/** Compiles the script and the template of a parsed component. */
export async function compileParts(
  context: Context,
  vue: Vue,
  descriptor: Descriptor,
): Promise<Parts> {
  const { template: block, scriptSetup } = descriptor;
  // An inlined template runs faster, but a hot update needs a separate one.
  const isInline = !context.options.dev && scriptSetup !== null &&
    (!block || isPlainHtml(block));
  const compiler = new Compiler(context, vue, descriptor);
  const script = compiler.script({ isInline });
  const template = block && !isInline
    ? await compiler.template(block)
    : undefined;
  return {
    script: withUrlImports(context, script),
    template: template && withUrlImports(context, template),
  };
}

/** Compiles the script and then the template, which needs the script's bindings. */
class Compiler {
  readonly #context: Context;
  readonly #vue: Vue;
  readonly #descriptor: Descriptor;
  /** What the script declares, for the template. */
  #bindings: object | undefined;

  constructor(context: Context, vue: Vue, descriptor: Descriptor) {
    this.#context = context;
    this.#vue = vue;
    this.#descriptor = descriptor;
  }

  script({ isInline }: { isInline: boolean }): Code {
    const context = this.#context;
    const { script, scriptSetup } = this.#descriptor;
    if (!script && !scriptSetup) return joinCode(["const _sfc_main = {};"]);
    if (script?.src !== undefined && !scriptSetup) {
      const from = `from ${JSON.stringify(script.src)};`;
      const { offset } = script.loc.start;
      const reexport = `import _sfc_main ${from} export * ${from}`;
      return context.code.slice(offset, offset, reexport);
    }

    const typeFiles = new Set<string>();
    try {
      const { content, map, bindings } = this.#vue.compileScript(
        this.#descriptor,
        {
          id: idOf(context.path),
          isProd: !context.options.dev,
          genDefaultAs: "_sfc_main",
          inlineTemplate: isInline,
          customElement: context.path.endsWith(".ce.vue"),
          templateOptions: this.#templateOptions(context.code),
          fs: trackedFileSystem(context, typeFiles),
        },
      );
      this.#bindings = bindings;
      return madeFrom(context.code, { code: content, map });
    } catch (cause) {
      throw vueError(context, cause);
    } finally {
      // With Vue's cache, the next component would not track these files.
      for (const file of typeFiles) this.#vue.invalidateTypeCache(file);
    }
  }

  async template(block: Block): Promise<Code> {
    const context = this.#context;
    const isParsed = isPlainHtml(block);
    const source = await htmlOf(context, block);
    // Positions in the tree from `parse` are relative to the whole file.
    const origin = isParsed ? context.code : source;

    const options = this.#templateOptions(origin);
    const result = this.#vue.compileTemplate({
      ...options,
      source: source.text,
      ast: isParsed ? block.ast : undefined,
      compilerOptions: {
        ...options.compilerOptions,
        bindingMetadata: this.#bindings,
      },
    });
    if (result.errors.length > 0) {
      throw vueError(context, result.errors[0], origin);
    }

    const { index, 0: head } = /^export function render/m.exec(result.code)!;
    return madeFrom(origin, result).edit([
      { start: index, end: index + head.length, text: "function _sfc_render" },
    ]);
  }

  #templateOptions(
    origin: Code,
  ): Record<string, unknown> & { compilerOptions: object } {
    const context = this.#context;
    const { script, scriptSetup, styles, slotted } = this.#descriptor;
    const isTypeScript = /^ts/.test((scriptSetup ?? script)?.lang ?? "");
    return {
      id: idOf(context.path),
      filename: context.path,
      scoped: styles.some(({ scoped }) => scoped),
      // Vue looks for `:slotted()` only in the component's own file.
      slotted: slotted || styles.some(hasScopedImports),
      isProd: !context.options.dev,
      transformAssetUrls: { includeAbsolute: true },
      compilerOptions: {
        expressionPlugins: isTypeScript ? ["typescript"] : [],
        comments: context.options.dev,
        onWarn(warning: Error) {
          if (packageOf(context.path)) return;
          context.warn(warning.message, {
            ...placeOfProblem(context, warning, origin),
            fix: "Change what Vue points out at this place",
          });
        },
      },
    };
  }
}

function hasScopedImports({ scoped = false, src, content }: Block): boolean {
  return scoped && (src !== undefined || /@(?:import|use)\b/.test(content));
}

function isPlainHtml({ lang = "html", src }: Block): boolean {
  return lang === "html" && src === undefined;
}

/** The HTML of a template, which may be in another file or language. */
function htmlOf(context: Context, block: Block): Code | Promise<Code> {
  const { src, lang = "html", content } = block;
  const { offset } = block.loc.start;
  const code = src === undefined
    ? context.code.slice(offset, offset, content)
    : readExternal(context, block);
  if (lang === "html") return code;
  requireLanguage(context, { lang, offset });
  return context.compile(sectionPath(context.path, `template.${lang}`), code);
}

function readExternal(context: Context, { src, loc }: Block): Code {
  const found = context.resolve({
    specifier: src!,
    importer: context.path,
    kind: "import",
  });
  if (found.kind === "file") {
    const text = context.read(found.path);
    if (text !== undefined) return originalCode(found.path, text);
  }
  return context.error(`Cannot read the template "${src}"`, {
    offset: loc.start.offset,
    fix: "Name an .html file in the load paths",
  });
}

/** The `fs` through which Vue reads imported prop types. Each file is added to `files`. */
function trackedFileSystem(context: Context, files: Set<string>): object {
  return {
    fileExists: (file: string) => context.readFile(file) !== undefined,
    readFile(file: string) {
      files.add(file);
      return readText(context, file);
    },
  };
}
