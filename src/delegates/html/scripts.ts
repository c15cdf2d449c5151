import { AssetError } from "../../errors.ts";
import type { Loadable, Reference } from "../../pipeline/contexts.ts";
import { isRemote, logicalPath } from "../../sources/paths.ts";
import { writeAttributes } from "../../text/html.ts";
import { applyPins } from "../javascript/specifiers.ts";
import type { Literal } from "../javascript/syntax/outline.ts";
import { parse } from "../javascript/syntax/parse.ts";
import { ParseError } from "../javascript/syntax/tokenizer.ts";
import type { Page } from "./page.ts";
import { type Span, valueOf } from "./span.ts";
import { writeCompanionTags, writeImportTags } from "./tags.ts";
import type { Element } from "./tokenizer.ts";

/** Gives a page's scripts and stylesheets what `tags` would give them. */
export class Scripts {
  readonly #page: Page;
  readonly #usesImportMap: boolean;
  readonly #written = new Set<string>();
  readonly #modules: Loadable[] = [];
  /** The first element that may load a module; the import map precedes it. */
  #first: Element | undefined;
  #hasOwnMap = false;

  constructor(page: Page) {
    this.#page = page;
    this.#usesImportMap = page.source.options.javascript === "importmap";
  }

  /** Hears of each element of the page, in order. */
  notice(element: Element): void {
    const loadsModule = this.#isModule(element) ||
      valueOf(this.#page.page, element, "rel") === "modulepreload";
    if (loadsModule) this.#first ??= element;
    this.#hasOwnMap ||= this.#typeOf(element) === "importmap";
  }

  /** Gives the script that `element` runs all else that it needs. */
  add(element: Element, loadable: Loadable): void {
    const { page } = this.#page;
    const nonce = valueOf(page, element, "nonce");
    const tags = writeCompanionTags(loadable, "", nonce);
    this.#insertBefore(element, tags.filter((tag) => !this.#written.has(tag)));
    const needsMap = loadable.isModule || loadable.imports.length > 0 ||
      this.#isModule(element);
    if (!needsMap) return;
    this.#first ??= element;
    this.#modules.push(loadable);
  }

  /** Adds integrity to an element that loads `reference`, and a type if due. */
  async secure(element: Element, reference: Reference): Promise<void> {
    const { page } = this.#page;
    const isScript = element.name === "script";
    const rel = valueOf(page, element, "rel") ?? "";
    const isChecked = isScript || element.name === "link" &&
        /stylesheet|preload/i.test(rel) &&
        /^text\/(?:css|javascript)$/.test(reference.target.contentType);
    if (!isChecked || element.isForeign) return;
    const loadable = await this.#page.build(reference, element.start);
    if (!loadable) return;
    if (isScript) this.add(element, loadable);

    const { attributes, attributesEnd } = element;
    const integrity = reference.format === "versioned" &&
      (loadable.asset.integrity || false);
    const stale = attributes.get("integrity");
    if (stale) page.replace(stale.start, stale.end, "");
    const becomesModule = isScript && loadable.isModule &&
      /^(?:|(?:text|application)\/javascript)$/i.test(this.#typeOf(element));
    const type = attributes.get("type");
    if (becomesModule && type) page.replace(type.start, type.end, "");
    page.replace(
      attributesEnd,
      attributesEnd,
      writeAttributes({ type: becomesModule && "module", integrity }),
    );
  }

  /** Resolves the imports of an inline module. */
  async scanInline(element: Element, code: Span): Promise<void> {
    if (!this.#isModule(element) || element.attributes.has("src")) return;
    for (const { start, end, value } of specifiersIn(code.text)) {
      const pin = applyPins(value, this.#page.source.options.imports);
      const url = pin ?? value;
      if (pin === undefined && !/^\.{0,2}\//.test(value)) {
        if (!isRemote(value) && !this.#hasOwnMap) {
          this.#warnOfBare(code, start, value);
        }
        continue;
      }
      const reference = await this.#page.resolve(code, { start, value: url }, {
        format: this.#usesImportMap ? "unversioned" : "versioned",
      });
      if (!reference && pin === undefined) continue;
      code.replace(start, end, JSON.stringify(reference?.url ?? url));
      const module = reference &&
        await this.#page.build(reference, element.start);
      if (module) this.#modules.push(module);
    }
  }

  /** Puts one import map, and the preloads, before the first module. */
  async writeImportMap(): Promise<void> {
    const { source, page } = this.#page;
    const first = this.#first;
    if (!this.#usesImportMap || !first) return;
    const pins = source.options.imports;
    const found = new Map<string, Loadable>();
    const wanted = new Set([
      ...this.#modules.map(({ asset }) => asset.path),
      ...[...pins.values()].filter((pin) => !isRemote(pin)).map(logicalPath),
    ]);
    for (const path of wanted) {
      // A broken module reports what it lacks; the page need not.
      const module = source.find(path) &&
        await source.build(path, () => page.locate(first.start));
      if (!module) continue;
      found.set(path, module);
      for (const imported of module.imports) wanted.add(imported.path);
    }
    const tags = writeImportTags(
      this.#modules,
      { pins, find: (path) => found.get(path), hostOf: () => "" },
      valueOf(page, first, "nonce"),
    );
    this.#insertBefore(first, tags);
  }

  #warnOfBare(code: Span, offset: number, name: string): void {
    this.#page.source.warn(
      new AssetError(`An inline script cannot import the bare name "${name}"`, {
        ...code.locate(offset),
        fix:
          'Move the script to a file, or pin the name in the "imports" option',
      }),
    );
  }

  #insertBefore({ start }: Element, tags: readonly string[]): void {
    for (const tag of tags) {
      this.#written.add(tag);
      this.#page.page.replace(start, start, `${tag}\n`);
    }
  }

  #typeOf(element: Element): string {
    return valueOf(this.#page.page, element, "type")?.trim() ?? "";
  }

  #isModule(element: Element): boolean {
    return element.name === "script" && /^module$/i.test(this.#typeOf(element));
  }
}

function specifiersIn(code: string): Literal[] {
  try {
    const { links, dynamicImports } = parse(code, { isModule: true });
    return [...links, ...dynamicImports].flatMap((i) => i.specifier ?? []);
  } catch (error) {
    // It may be a server's template; if not, the browser reports it.
    if (error instanceof ParseError) return [];
    throw error;
  }
}
