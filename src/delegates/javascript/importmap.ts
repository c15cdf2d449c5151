// Links modules for an import map: each stays a file, and imports the others by
// their unversioned URLs, which the page's import map turns into versioned
// ones. So cycles work, and an edit changes only one URL.
import type { BrowserImport } from "../../assets/loading.ts";
import { escapeSuffix, withAssetHost } from "../../assets/reference_urls.ts";
import type { Bundle, LinkContext } from "../../pipeline/interface/mod.ts";
import { packageOf } from "../../sources/paths.ts";
import type { Edit } from "../../text/code.ts";
import { commonJsError, unresolvedLazyImports } from "./checks.ts";
import { leaveMode } from "./modes.ts";
import {
  type FileTarget,
  type Import,
  isFile,
  type LazyImport,
  type Script,
  scriptOf,
  type Target,
} from "./script.ts";
import type { Link, Literal } from "./syntax/outline.ts";
import { versionUrls, writeValue } from "./values.ts";

/** What a browser can import by itself. */
const NATIVE_KINDS = ["script", "stylesheet", "sheet", "json"];

/**
 * Links one module as a file of its own, adding the imports of its delegate's
 * rules.
 */
export async function linkNativeModule(context: LinkContext): Promise<Bundle> {
  const module = await context.load(context.path);
  if (Array.isArray(module)) return { parts: [] };

  const script = scriptOf(module);
  const rewriter = script && new Rewriter(context, script);
  const code = rewriter ? script.edit(await rewriter.rewrite()) : module.code;

  const paths = script?.ruleImports ?? module.imports;
  const added = paths.map((path) => `import "${context.publish(path)}";\n`);
  return {
    parts: [...added, code],
    isModule: script?.isModule || added.length > 0,
    imports: [
      ...paths.map((path) => ({ path, preload: true })),
      ...(rewriter?.imports ?? []),
    ],
    inputs: () => [{ path: context.path, size: code.text.length, imports: [] }],
  };
}

/** Points the imports of one script at URLs that the browser can load. */
class Rewriter {
  /** The assets that the import map must know. */
  readonly imports: BrowserImport[] = [];
  readonly #context: LinkContext;
  readonly #script: Script;

  constructor(context: LinkContext, script: Script) {
    this.#context = context;
    this.#script = script;
  }

  async rewrite(): Promise<Edit[]> {
    const context = this.#context;
    const script = this.#script;
    const { errors, warnings } = unresolvedLazyImports(script);
    for (const error of errors) context.report(error);
    for (const warning of warnings) context.warn(warning);

    const edits = await versionUrls(context, script);
    for (const imported of script.imports) {
      edits.push(...await this.#rewriteStatic(imported));
    }
    for (const imported of script.lazyImports) {
      edits.push(await this.#rewriteLazy(imported));
    }
    return edits;
  }

  async #rewriteStatic({ link, target }: Import): Promise<Edit[]> {
    const { kind, bindings, specifier, type } = link;
    if (isValue(target) && kind === "import") {
      return await this.#inlineValue(link, target);
    }

    if (target.kind === "script") {
      // The app's own UMD file may be imported just to set its global.
      const mustBeModule = bindings.length > 0 || packageOf(target.path);
      if (mustBeModule) await this.#refuseCommonJs(target, specifier);
    }

    const url = await this.#writeUrl(target, specifier, { isStatic: true });
    const needsType = target.kind === "json" && type === undefined;
    const attributes = needsType ? ' with { type: "json" }' : "";
    return [{ ...specifier, text: url + attributes }];
  }

  async #rewriteLazy({ call, target }: LazyImport): Promise<Edit> {
    const { specifier, hasOptions } = call;
    if (target.kind === "script" && packageOf(target.path)) {
      await this.#refuseCommonJs(target, specifier);
    }

    const url = await this.#writeUrl(target, specifier, { isStatic: false });
    const needsType = target.kind === "json" && !hasOptions;
    const options = needsType ? ', { with: { type: "json" } }' : "";
    return { ...specifier, text: url + options };
  }

  /** Replaces the import of a value with a constant, which saves a request. */
  async #inlineValue(link: Link, target: FileTarget): Promise<Edit[]> {
    const { start, end, bindings, specifier, separates } = link;
    const named = bindings.find(({ imported = "default" }) =>
      imported !== "default"
    );
    if (named) {
      this.#refuse(named.start, {
        reason: `"${target.path}" has only a default export`,
        fix: `Write: import value from ${JSON.stringify(specifier.value)}`,
      });
    }

    const value = await this.#writeValue(target, specifier);
    const namespace = `{ __proto__: null, default: ${value} }`;
    const constants = bindings.map(({ name, imported }) =>
      `const ${name} = ${imported ? value : namespace};`
    );
    return [
      // The constants go at the top, because an import is hoisted.
      { start: 0, end: 0, text: constants.join("") },
      { start, end, text: separates ? ";" : "" },
    ];
  }

  /** The URL of `target`, as a string literal. */
  async #writeUrl(
    target: Target,
    specifier: Literal,
    { isStatic }: { isStatic: boolean },
  ): Promise<string> {
    const context = this.#context;
    if (target.kind === "external") return JSON.stringify(target.url);
    if (target.kind === "empty") return await this.#emit(context.path, "{}");
    if (isValue(target)) {
      const value = await this.#writeValue(target, specifier);
      return await this.#emit(target.path, value);
    }

    const { kind, path } = target;
    const suffix = kind === "sheet" ? target.urlSuffix : target.suffix;
    if (kind === "stylesheet") {
      this.#refuse(specifier.start, {
        reason: 'Cannot apply an imported stylesheet in "importmap" mode',
        fix: leaveMode("bundle"),
      });
    }

    const url = context.publish(path);
    if (suffix === "") {
      this.imports.push({ path, preload: isStatic && kind === "script" });
      return JSON.stringify(url);
    }
    // The import map has no URL with a suffix, so it cannot supply the host.
    const hosted = withAssetHost(context.options, url);
    return JSON.stringify(hosted + escapeSuffix(suffix));
  }

  /**
   * Emits a module that exports `value`, and returns its URL as a string
   * literal.
   */
  async #emit(path: string, value: string): Promise<string> {
    const url = await this.#context.emit(`${path}.js`, {
      parts: [`export default ${value};\n`],
      isModule: true,
    });
    return JSON.stringify(withAssetHost(this.#context.options, url));
  }

  #writeValue(target: FileTarget, { start }: Literal): Promise<string> {
    const place = () => this.#script.locate(start);
    return writeValue(this.#context, target, { place });
  }

  async #refuseCommonJs(
    { path }: FileTarget,
    { start }: Literal,
  ): Promise<void> {
    const format = scriptOf(await this.#context.inspect(path))?.format;
    if (format !== "commonjs" && format !== "umd") return;
    this.#context.report(commonJsError(this.#script, { offset: start, path }));
  }

  #refuse(offset: number, problem: { reason: string; fix: string }): void {
    this.#context.report(this.#script.errorAt(offset, problem));
  }
}

/**
 * Whether `target` is imported in a form that browsers lack, such as `?raw`.
 * The marker in the type keeps `false` from ruling out every `FileTarget`.
 */
function isValue(target: Target): target is FileTarget & { isValue?: true } {
  return isFile(target) && !NATIVE_KINDS.includes(target.kind);
}
