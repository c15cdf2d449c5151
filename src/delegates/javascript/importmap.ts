// Each module stays a file. It names the others by their unversioned URLs, which
// the page's import map turns into versioned ones; so cycles work, and an edit
// changes one URL.
import type { BrowserImport } from "../../assets/loading.ts";
import { escapeSuffix, withAssetHost } from "../../assets/reference_urls.ts";
import type { Bundle, LinkContext } from "../../pipeline/interface/mod.ts";
import { packageOf } from "../../sources/paths.ts";
import type { Edit } from "../../text/code.ts";
import { commonJsError, missesIn } from "./checks.ts";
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
import type { Literal } from "./syntax/outline.ts";
import { versionUrls, writeValue } from "./values.ts";

/** Leaves a module on its own; what its delegate's rules import, it imports. */
export async function linkNativeModule(bundle: LinkContext): Promise<Bundle> {
  const module = await bundle.load(bundle.path);
  if (Array.isArray(module)) return { parts: [] };
  const script = scriptOf(module);
  const rewriter = script && new Rewriter(bundle, script);
  const code = rewriter ? script.edit(await rewriter.rewrite()) : module.code;

  const paths = script?.ruleImports ?? module.imports;
  const added = paths.map((path) => `import "${bundle.publish(path)}";\n`);
  return {
    parts: [...added, code],
    isModule: script?.isModule || added.length > 0,
    imports: [
      ...paths.map((path) => ({ path, preload: true })),
      ...rewriter?.imports ?? [],
    ],
    inputs: () => [{ path: bundle.path, size: code.text.length, imports: [] }],
  };
}

/** Points the imports of one script at URLs that the browser can load. */
class Rewriter {
  /** The assets that the import map must know. */
  readonly imports: BrowserImport[] = [];
  readonly #bundle: LinkContext;
  readonly #script: Script;

  constructor(bundle: LinkContext, script: Script) {
    this.#bundle = bundle;
    this.#script = script;
  }

  async rewrite(): Promise<Edit[]> {
    const [bundle, script] = [this.#bundle, this.#script];
    const { errors, warnings } = missesIn(script);
    for (const error of errors) bundle.report(error);
    for (const warning of warnings) bundle.warn(warning);

    const edits = await versionUrls(bundle, script);
    for (const each of script.imports) edits.push(...await this.#static(each));
    for (const each of script.lazyImports) edits.push(await this.#lazy(each));
    return edits;
  }

  async #static({ link, target }: Import): Promise<Edit[]> {
    const { start, end, kind, bindings, specifier, separates, type } = link;
    if (isValue(target) && kind === "import") {
      const other = bindings.find(({ imported = "default" }) =>
        imported !== "default"
      );
      if (other) {
        this.#refuse(other.start, {
          reason: `"${target.path}" has only a default export`,
          fix: `Write: import value from ${JSON.stringify(specifier.value)}`,
        });
      }
      // A constant saves a request. It goes at the top, as an import is hoisted.
      const value = await this.#value(target, specifier);
      const constants = bindings.map(({ name, imported }) =>
        `const ${name} = ${
          imported ? value : `{ __proto__: null, default: ${value} }`
        };`
      );
      return [
        { start: 0, end: 0, text: constants.join("") },
        { start, end, text: separates ? ";" : "" },
      ];
    }

    if (
      target.kind === "script" &&
      (bindings.length > 0 || packageOf(target.path))
    ) {
      await this.#refuseCommonJs(target, specifier);
    }
    const url = await this.#address(target, specifier, {
      isStatic: true,
    });
    const needsType = target.kind === "json" && type === undefined;
    return [{
      ...specifier,
      text: url + (needsType ? ' with { type: "json" }' : ""),
    }];
  }

  async #lazy({ call, target }: LazyImport): Promise<Edit> {
    const { specifier, hasOptions } = call;
    if (target.kind === "script" && packageOf(target.path)) {
      await this.#refuseCommonJs(target, specifier);
    }
    const url = await this.#address(target, specifier, {
      isStatic: false,
    });
    const needsType = target.kind === "json" && !hasOptions;
    return {
      ...specifier,
      text: url + (needsType ? ', { with: { type: "json" } }' : ""),
    };
  }

  /** The URL of `target`, as a literal. */
  async #address(
    target: Target,
    specifier: Literal,
    { isStatic }: { isStatic: boolean },
  ): Promise<string> {
    const bundle = this.#bundle;
    if (target.kind === "external") return JSON.stringify(target.url);
    if (target.kind === "empty" || isValue(target)) {
      const value = isFile(target)
        ? await this.#value(target, specifier)
        : "{}";
      const path = `${isFile(target) ? target.path : bundle.path}.js`;
      const parts = [`export default ${value};\n`];
      const url = await bundle.emit(path, { parts, isModule: true });
      return JSON.stringify(withAssetHost(bundle.options, url));
    }

    const { kind, path } = target;
    const suffix = kind === "sheet" ? target.urlSuffix : target.suffix;
    if (kind === "stylesheet") {
      this.#refuse(specifier.start, {
        reason: 'Cannot apply an imported stylesheet in "importmap" mode',
        fix: leaveMode("bundle"),
      });
    }
    if (suffix === "") {
      this.imports.push({ path, preload: isStatic && kind === "script" });
    }
    const url = bundle.publish(path);
    // The import map knows no URL with a suffix, so it supplies no host either.
    return JSON.stringify(
      suffix === ""
        ? url
        : withAssetHost(bundle.options, url) + escapeSuffix(suffix),
    );
  }

  #value(target: FileTarget, { start }: Literal): Promise<string> {
    const place = () => this.#script.locate(start);
    return writeValue(this.#bundle, target, { place });
  }

  async #refuseCommonJs(
    { path }: FileTarget,
    { start }: Literal,
  ): Promise<void> {
    const format = scriptOf(await this.#bundle.inspect(path))?.format;
    if (format !== "commonjs" && format !== "umd") return;
    this.#bundle.report(commonJsError(this.#script, { offset: start, path }));
  }

  #refuse(offset: number, problem: { reason: string; fix: string }): void {
    this.#bundle.report(this.#script.errorAt(offset, problem));
  }
}

/** Whether it is imported as something that a browser would not make of it. */
function isValue(target: Target): target is FileTarget & { isValue?: true } {
  return isFile(target) &&
    !/^(?:script|stylesheet|sheet|json)$/.test(target.kind);
}
