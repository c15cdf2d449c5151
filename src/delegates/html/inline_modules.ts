// The imports of a page's inline scripts, and the URLs in its own import map.
import type { Loadable } from "../../assets/loading.ts";
import { AssetError } from "../../errors.ts";
import { findMapping } from "../../resolver/config/import_map.ts";
import { isPath, splitSuffix } from "../../resolver/specifiers.ts";
import {
  encodePath,
  isRemote,
  packageOf,
  resolveUrl,
} from "../../sources/paths.ts";
import type { Range } from "../../text/code.ts";
import type { PageScripts } from "../javascript/plan/pages.ts";
import type { Load } from "../javascript/script.ts";
import { writeStyledImport } from "../javascript/stylesheets.ts";
import type { Literal, Outline } from "../javascript/syntax/outline.ts";
import { tryParse } from "../javascript/syntax/parse.ts";
import { ParseError } from "../javascript/syntax/tokenizer.ts";
import { readQuery } from "../javascript/targets.ts";
import { type MapEntry, readImportMap } from "./import_map.ts";
import { followInlineUrls } from "./inline_urls.ts";
import type { Page } from "./page.ts";
import type { Span } from "./span.ts";
import type { Element } from "./tokenizer.ts";

interface InlineImport {
  readonly specifier: Literal;
  readonly load: Load;
  /** For a dynamic import, the range of the keyword `import`. */
  readonly call?: Range;
  /** Whether import attributes may give it a type, as in `with { type: "json" }`. */
  readonly hasType: boolean;
}

/** The members of `import.meta` that only compiling provides. */
const COMPILED_META = /^\.(env(?=\.)|glob(?=\())/;
const MOVE_TO_FILE = "Move the script to a file, and load that";

/** Rewrites the URLs in a page's inline scripts and in its own import map. */
export class InlineModules {
  readonly #page: Page;
  readonly #loaded: PageScripts;
  /** The unscoped entries of the page's own import map, as written. */
  readonly #ownMap = new Map<string, string>();
  /** The built asset for each name in the page's own import map. */
  readonly #mapped = new Map<string, Loadable>();
  #hasOwnMap = false;

  constructor(page: Page, loaded: PageScripts) {
    this.#page = page;
    this.#loaded = loaded;
  }

  /** Versions the files that an import map names, and returns them. */
  async scanImportMap(element: Element, json: Span): Promise<Loadable[]> {
    this.#hasOwnMap = true;
    const modules: Loadable[] = [];
    for (const entry of readImportMap(json.text)) {
      const { name, url, isScoped } = entry;
      if (!isScoped) this.#ownMap.set(name, url.value);
      this.#loaded.imports.push([name, this.#logicalUrlOf(entry)]);
      if (!isPath(url.value) || url.value.endsWith("/")) continue;

      const module = await this.#rewrite(json, url, {
        element,
        load: "import",
        format: "versioned",
      });
      if (!module) continue;
      modules.push(module);
      this.#mapped.set(name, module);
    }
    return modules;
  }

  /** Resolves what an inline script names, and returns the modules that it imports. */
  async scanScript(
    element: Element,
    code: Span,
    { isModule }: { isModule: boolean },
  ): Promise<Loadable[]> {
    const outline = outlineOf(code.text, isModule);
    if (!outline) return [];
    this.#checkImportMeta(code, outline);
    await followInlineUrls(this.#page, code, {
      outline,
      isModule,
      loaded: this.#loaded,
    });

    const modules: Loadable[] = [];
    for (const imported of importsIn(outline)) {
      const module = this.#mapped.get(imported.specifier.value) ??
        await this.#rewriteImport(element, code, imported);
      if (!module) continue;
      this.#checkImportable(code, imported, module);

      const { call } = imported;
      if (call && module.stylesheets.length > 0) {
        // A dynamic import loads its stylesheets itself, so the page needs no tags.
        const styledImport = writeStyledImport(module.stylesheets);
        code.replace(call.start, call.end, styledImport);
        modules.push({ ...module, stylesheets: [] });
      } else {
        modules.push(module);
      }
    }
    return modules;
  }

  async #rewriteImport(
    element: Element,
    code: Span,
    { specifier, load }: InlineImport,
  ): Promise<Loadable | undefined> {
    const value = await this.#urlOf(code, specifier);
    if (value === undefined) return undefined;

    // Under our own import map, every module is known by its unversioned URL.
    const { importMap } = this.#page.context.options;
    const format = importMap ? "unversioned" : "versioned";
    const url = { ...specifier, value };
    return await this.#rewrite(code, url, { element, load, format });
  }

  /** An inline module is not compiled, so `import.meta` is the browser's. */
  #checkImportMeta(code: Span, { metas }: Outline): void {
    for (const { start, end } of metas) {
      const after = code.text.slice(end, end + ".glob(".length);
      const name = COMPILED_META.exec(after)?.[1];
      if (name) this.#refuse(code, start, `use import.meta.${name}`);
    }
  }

  /** An inline module is not bundled, so it can only import what a browser can. */
  #checkImportable(
    code: Span,
    { specifier: { value, start }, hasType }: InlineImport,
    { asset }: Loadable,
  ): void {
    const { suffix } = splitSuffix(value, { hasFragment: true });
    // A query such as `?raw` or `?url`.
    const asksForValue = readQuery(suffix).form !== undefined;
    const isScript = asset.contentType === "text/javascript";
    if (asksForValue || (!isScript && !hasType)) {
      this.#refuse(code, start, `import "${value}"`);
    }
  }

  #refuse(code: Span, offset: number, what: string): void {
    this.#page.context.report(
      new AssetError(`An inline script cannot ${what}`, {
        ...code.locate(offset),
        fix: MOVE_TO_FILE,
      }),
    );
  }

  /** What to load for `specifier`; `undefined` if that is left to the browser. */
  async #urlOf(code: Span, specifier: Literal): Promise<string | undefined> {
    const { context, bases } = this.#page;
    const base = bases?.logical ?? context.path;
    const { value, start } = specifier;
    const mapping = findMapping(this.#ownMap, value);
    if (mapping) {
      return isPath(mapping.target) ? mapping.target + mapping.rest : undefined;
    }

    const local = isPath(value) ? resolveUrl(value, base) : undefined;
    if (local && (context.find(local.path) || !bases)) return value;

    const found = await context.resolve({
      specifier: local ? encodePath(local.path) + local.query : value,
      importer: context.path,
      kind: "import",
      prefersLoadPaths: true,
    });
    if (found.kind === "file" && !packageOf(found.path)) {
      return encodePath(found.path) + found.suffix;
    }
    if (found.kind === "external" && found.url !== value) {
      code.replace(start, specifier.end, JSON.stringify(found.url));
    }

    // A path that names nothing gets the usual warning for a missing URL later.
    if (local) return value;
    if (found.kind !== "external" && !this.#hasOwnMap) {
      const reason = `An inline script cannot import the bare name "${value}"`;
      context.warn(
        new AssetError(reason, { ...code.locate(start), fix: MOVE_TO_FILE }),
      );
    }
    return undefined;
  }

  /** Replaces a string literal with the URL of its asset, and builds that. */
  async #rewrite(
    span: Span,
    url: Literal,
    { element, load, format }: {
      element: Element;
      load: Load;
      format: "versioned" | "unversioned";
    },
  ): Promise<Loadable | undefined> {
    const reference = await this.#page.resolve({ ...url, span }, { format });
    if (!reference) return undefined;
    span.replace(url.start, url.end, JSON.stringify(reference.url));

    const { path, contentType } = reference.target;
    const isScript = contentType === "text/javascript";
    if (isScript && !this.#page.context.isPublic(path)) {
      this.#loaded.loads.push([path, load]);
    }
    return await this.#page.build(reference, element.start);
  }

  /** The logical URL that an entry maps to; empty if it is scoped or remote. */
  #logicalUrlOf({ url: { value }, isScoped }: MapEntry): string {
    const base = this.#page.bases?.logical;
    if (isScoped || isRemote(value) || base === undefined) return "";
    return encodePath(resolveUrl(value, base)!.path);
  }
}

function outlineOf(code: string, isModule: boolean): Outline | undefined {
  const outline = tryParse(code, { isModule });
  // It may be a server's template; if not, the browser reports it.
  return outline instanceof ParseError ? undefined : outline;
}

function importsIn({ links, dynamicImports }: Outline): InlineImport[] {
  const imports: InlineImport[] = [];
  for (const { specifier, kind, bindings, type } of links) {
    const isForEffect = kind === "import" && bindings.length === 0;
    const load = isForEffect ? "module" : "import";
    imports.push({ specifier, load, hasType: type !== undefined });
  }
  for (const call of dynamicImports) {
    const { specifier, hasOptions: hasType } = call;
    if (specifier) imports.push({ specifier, load: "import", call, hasType });
  }
  return imports;
}
