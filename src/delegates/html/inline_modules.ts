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
import { parse } from "../javascript/syntax/parse.ts";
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
  /** Where the word `import` stands, if it is a call. */
  readonly call?: Range;
  /** Whether import attributes may say that it is no script. */
  readonly hasType: boolean;
}

const MOVE_TO_FILE = "Move the script to a file, and load that";

/** Points what the browser will import for a page at versioned URLs. */
export class InlineModules {
  readonly #page: Page;
  readonly #loaded: PageScripts;
  /** The names that the page's own import map gives outside any scope. */
  readonly #ownMap = new Map<string, string>();
  /** What it maps to, by name. */
  readonly #mapped = new Map<string, Loadable>();
  #hasOwnMap = false;

  constructor(page: Page, loaded: PageScripts) {
    this.#page = page;
    this.#loaded = loaded;
  }

  /** Versions the files that an import map names, and gives them. */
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

  /** Resolves what an inline script names, and gives the modules that it imports. */
  async scanScript(
    element: Element,
    code: Span,
    { isModule }: { isModule: boolean },
  ): Promise<Loadable[]> {
    const modules: Loadable[] = [];
    // Under our own import map, every module is known by its unversioned URL.
    const format = this.#page.source.options.importMap
      ? "unversioned"
      : "versioned";
    const outline = outlineOf(code.text, isModule);
    if (!outline) return modules;
    this.#refuseMetas(code, outline);
    await followInlineUrls(this.#page, code, {
      outline,
      isModule,
      loaded: this.#loaded,
    });

    for (const each of importsIn(outline)) {
      const { specifier, load, call } = each;
      const mapped = this.#mapped.get(specifier.value);
      const value = mapped ? undefined : await this.#urlOf(code, specifier);
      const module = value === undefined
        ? mapped
        : await this.#rewrite(code, { ...specifier, value }, {
          element,
          load,
          format,
        });
      if (!module) continue;
      this.#refuseValue(code, each, module);
      const isStyled = call && module.stylesheets.length > 0;
      if (isStyled) {
        code.replace(
          call.start,
          call.end,
          writeStyledImport(module.stylesheets),
        );
      }
      modules.push(isStyled ? { ...module, stylesheets: [] } : module);
    }
    return modules;
  }

  /** An inline module is not compiled, so `import.meta` is the browser's. */
  #refuseMetas(code: Span, { metas }: Outline): void {
    for (const { start, end } of metas) {
      const [, name] =
        /^\.(env(?=\.)|glob(?=\())/.exec(code.text.slice(end, end + 6)) ?? [];
      if (name) this.#refuse(code, start, `use import.meta.${name}`);
    }
  }

  /** Nor is it bundled, so it only imports what a browser can. */
  #refuseValue(
    code: Span,
    { specifier: { value, start }, hasType }: InlineImport,
    { asset }: Loadable,
  ): void {
    const { suffix } = splitSuffix(value, { hasFragment: true });
    const isValue = readQuery(suffix).form !== undefined;
    if (isValue || !hasType && asset.contentType !== "text/javascript") {
      this.#refuse(code, start, `import "${value}"`);
    }
  }

  #refuse(code: Span, offset: number, what: string): void {
    this.#page.source.report(
      new AssetError(`An inline script cannot ${what}`, {
        ...code.locate(offset),
        fix: MOVE_TO_FILE,
      }),
    );
  }

  /** What to load for `specifier`; `undefined` if that is left to the browser. */
  async #urlOf(code: Span, specifier: Literal): Promise<string | undefined> {
    const { source, bases } = this.#page;
    const base = bases?.logical ?? source.path;
    const { value, start } = specifier;
    const own = findMapping(this.#ownMap, value);
    if (own) return isPath(own.target) ? own.target + own.rest : undefined;

    const local = isPath(value) && resolveUrl(value, base);
    if (local && (source.find(local.path) || !bases)) return value;
    const found = await source.resolve({
      specifier: local ? encodePath(local.path) + local.query : value,
      importer: source.path,
      kind: "import",
      prefersLoadPaths: true,
    });
    if (found.kind === "file" && !packageOf(found.path)) {
      return encodePath(found.path) + found.suffix;
    }
    if (found.kind === "external" && found.url !== value) {
      code.replace(start, specifier.end, JSON.stringify(found.url));
    }
    // A path that names nothing gets the warning of any such URL.
    if (local) return value;
    if (found.kind !== "external" && !this.#hasOwnMap) {
      const reason = `An inline script cannot import the bare name "${value}"`;
      source.warn(
        new AssetError(reason, { ...code.locate(start), fix: MOVE_TO_FILE }),
      );
    }
    return undefined;
  }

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
    if (
      contentType === "text/javascript" && !this.#page.source.isPublic(path)
    ) {
      this.#loaded.loads.push([path, load]);
    }
    return await this.#page.build(reference, element.start);
  }

  /** Where a name leads for every module of the page; empty if that depends. */
  #logicalUrlOf({ url: { value }, isScoped }: MapEntry): string {
    const base = this.#page.bases?.logical;
    if (isScoped || isRemote(value) || base === undefined) return "";
    return encodePath(resolveUrl(value, base)!.path);
  }
}

function outlineOf(code: string, isModule: boolean): Outline | undefined {
  try {
    return parse(code, { isModule });
  } catch (error) {
    // It may be a server's template; if not, the browser reports it.
    if (error instanceof ParseError) return undefined;
    throw error;
  }
}

function importsIn({ links, dynamicImports }: Outline): InlineImport[] {
  return [
    ...links.map(({ specifier, kind, bindings, type }): InlineImport => {
      const isForEffect = kind === "import" && bindings.length === 0;
      const load = isForEffect ? "module" : "import";
      return { specifier, load, hasType: type !== undefined };
    }),
    ...dynamicImports.flatMap((call): InlineImport[] => {
      const { specifier, hasOptions: hasType } = call;
      return specifier ? [{ specifier, load: "import", call, hasType }] : [];
    }),
  ];
}
