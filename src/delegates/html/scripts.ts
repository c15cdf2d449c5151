import type { Loadable } from "../../assets/loading.ts";
import { writeCompanionTags, writeImportTags } from "../../assets/tags.ts";
import type { Reference } from "../../pipeline/interface/mod.ts";
import { isRemote, logicalPath } from "../../sources/paths.ts";
import { writeAttributes } from "../../text/html.ts";
import type { PageScripts } from "../javascript/plan/pages.ts";
import { InlineModules } from "./inline_modules.ts";
import type { Page } from "./page.ts";
import { mappedNames } from "./pins.ts";
import { type Span, valueOf } from "./span.ts";
import type { Element } from "./tokenizer.ts";

const CLASSIC_TYPE = /^(?:|(?:text|application)\/javascript)$/i;

/** Gives a page's scripts and stylesheets what `tags` would give them. */
export class Scripts {
  /** How the page loads each script, which decides how that is linked. */
  readonly loaded: PageScripts;
  readonly #page: Page;
  readonly #inline: InlineModules;
  readonly #written = new Set<string>();
  readonly #modules: Loadable[] = [];
  /** The first element that may load a module; the import map precedes it. */
  #first: Element | undefined;
  /**
   * Where a script in the body has its stylesheets, if no other would be passed.
   * Libraries add their styles to the head, and expect to follow the app's.
   */
  #headEnd: { start: number } | undefined;

  constructor(page: Page, loaded: PageScripts) {
    this.loaded = loaded;
    this.#page = page;
    this.#inline = new InlineModules(page, loaded);
  }

  /** Hears of each element of the page, in order. */
  notice(element: Element): void {
    const { page } = this.#page;
    const rel = valueOf(page, element, "rel") ?? "";
    if (this.#isModule(element) || rel === "modulepreload") {
      this.#first ??= element;
    }

    if (element.name === "body") {
      const start = page.text.slice(0, element.start).search(
        /<\/head\s*>\s*$/i,
      );
      this.#headEnd = start < 0 ? undefined : { start };
    }
    const isInTheWay = /^(?:style|template)$/.test(element.name) ||
      /\bstylesheet\b/i.test(rel);
    if (isInTheWay) this.#headEnd = undefined;
  }

  /** Notes how `element` loads what `reference` names, if that is a script. */
  noteTag(element: Element, { target }: Reference): void {
    const isScript = element.name === "script" &&
      target.contentType === "text/javascript";
    if (!isScript || this.#page.source.isPublic(target.path)) return;
    // A script in SVG cannot be a module either.
    const isClassicOnly = element.attributes.has("nomodule") ||
      element.isForeign;
    const load = this.#isModule(element)
      ? "module"
      : isClassicOnly
      ? "classic-only"
      : "classic";
    this.loaded.loads.push([target.path, load]);
  }

  /** Gives the script that `element` runs all else that it needs. */
  add(element: Element, loadable: Loadable): void {
    const { page } = this.#page;
    const nonce = valueOf(page, element, "nonce");
    const tags = writeCompanionTags(loadable, "", { nonce });
    const count = loadable.stylesheets.length;
    const isNew = (tag: string): boolean => !this.#written.has(tag);
    this.#insertBefore(
      this.#headEnd ?? element,
      tags.slice(0, count).filter(isNew),
    );
    this.#insertBefore(element, tags.slice(count).filter(isNew));
    const needsMap = loadable.isModule || loadable.imports.length > 0 ||
      this.#isModule(element);
    if (!needsMap) return;
    this.#first ??= element;
    this.#modules.push(loadable);
  }

  /** Adds integrity to an element that loads `reference`, and a type if due. */
  async secure(element: Element, reference: Reference): Promise<void> {
    const { page } = this.#page;
    this.noteTag(element, reference);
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
      CLASSIC_TYPE.test(this.#typeOf(element));
    const type = attributes.get("type");
    if (becomesModule && type) page.replace(type.start, type.end, "");
    page.replace(
      attributesEnd,
      attributesEnd,
      writeAttributes({ type: becomesModule && "module", integrity }),
    );
  }

  /** Resolves what an inline script or an import map names. */
  async scanInline(element: Element, code: Span): Promise<void> {
    if (element.attributes.has("src")) return;
    if (/^importmap$/i.test(this.#typeOf(element))) {
      this.#modules.push(...await this.#inline.scanImportMap(element, code));
      return;
    }

    const isModule = this.#isModule(element);
    if (!isModule && !CLASSIC_TYPE.test(this.#typeOf(element))) return;
    const modules = await this.#inline.scanScript(element, code, { isModule });
    for (const module of modules) this.add(element, module);
  }

  /** Puts one import map, and the preloads, before the first module. */
  async writeImportMap(): Promise<void> {
    const { source, page } = this.#page;
    const first = this.#first;
    const pins = first && mappedNames(source);
    if (!pins) return;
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
      { nonce: valueOf(page, first, "nonce") },
    );
    this.#insertBefore(first, tags);
  }

  #insertBefore({ start }: { start: number }, tags: readonly string[]): void {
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
