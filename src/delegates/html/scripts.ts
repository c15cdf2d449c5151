import type { Loadable } from "../../assets/loading.ts";
import { writeCompanionTags, writeImportTags } from "../../assets/tags.ts";
import type { Reference } from "../../pipeline/interface/mod.ts";
import { isRemote, logicalPath } from "../../sources/paths.ts";
import { writeAttributes } from "../../text/html.ts";
import type { PageScripts } from "../javascript/plan/pages.ts";
import type { Load } from "../javascript/script.ts";
import { InlineModules } from "./inline_modules.ts";
import type { Page } from "./page.ts";
import { importMapPins } from "./pins.ts";
import { type Span, valueOf } from "./span.ts";
import type { Element } from "./tokenizer.ts";

const CLASSIC_TYPE = /^(?:|(?:text|application)\/javascript)$/i;
const TRAILING_HEAD_END = /<\/head\s*>\s*$/i;

/**
 * Adds to a page's scripts and stylesheets what `Darkroom.tags` would write:
 * integrity, `type="module"`, stylesheets, preloads and an import map.
 */
export class Scripts {
  /** How the page loads each script, which decides how that is linked. */
  readonly loaded: PageScripts;
  readonly #page: Page;
  readonly #inline: InlineModules;
  readonly #insertedTags = new Set<string>();
  /** The scripts that the import map must cover. */
  readonly #modules: Loadable[] = [];
  /** The first element that may load a module; the import map precedes it. */
  #firstModule: Element | undefined;
  /**
   * The offset of `</head>`, where the stylesheets of a script in the body go:
   * libraries append their styles to the head, and expect to follow the app's.
   * Unset once the body has styles of its own, which they must not jump over.
   */
  #headEnd: number | undefined;

  constructor(page: Page, loaded: PageScripts) {
    this.loaded = loaded;
    this.#page = page;
    this.#inline = new InlineModules(page, loaded);
  }

  /** Called with each element of the page, in order, to find where tags can go. */
  visit(element: Element): void {
    const { span } = this.#page;
    const rel = valueOf(span, element, "rel") ?? "";
    if (this.#isModule(element) || rel === "modulepreload") {
      this.#firstModule ??= element;
    }

    if (element.name === "body") {
      const start = span.text.slice(0, element.start).search(TRAILING_HEAD_END);
      this.#headEnd = start < 0 ? undefined : start;
    }
    const mayHaveStyles = /^(?:style|template)$/.test(element.name) ||
      /\bstylesheet\b/i.test(rel);
    if (mayHaveStyles) this.#headEnd = undefined;
  }

  /** Records in `loaded` how a `<script>` loads the asset that it names. */
  recordLoad(element: Element, { target }: Reference): void {
    const isScript = element.name === "script" &&
      target.contentType === "text/javascript";
    if (!isScript || this.#page.context.isPublic(target.path)) return;
    this.loaded.loads.push([target.path, this.#loadOf(element)]);
  }

  /** Inserts the stylesheets and preloads of the script that `element` runs. */
  addCompanions(element: Element, loadable: Loadable): void {
    const nonce = valueOf(this.#page.span, element, "nonce");
    const tags = writeCompanionTags(loadable, "", { nonce });
    const isNew = (tag: string): boolean => !this.#insertedTags.has(tag);

    const stylesheets = tags.slice(0, loadable.stylesheets.length);
    const preloads = tags.slice(loadable.stylesheets.length);
    this.#insert(this.#headEnd ?? element.start, stylesheets.filter(isNew));
    this.#insert(element.start, preloads.filter(isNew));

    const needsMap = loadable.isModule || loadable.imports.length > 0 ||
      this.#isModule(element);
    if (needsMap) {
      this.#firstModule ??= element;
      this.#modules.push(loadable);
    }
  }

  /** Gives a `<script>` or `<link>` its integrity, and a script its type and companions. */
  async completeTag(element: Element, reference: Reference): Promise<void> {
    this.recordLoad(element, reference);
    if (!this.#takesIntegrity(element, reference)) return;

    const loadable = await this.#page.build(reference, element.start);
    if (!loadable) return;
    const isScript = element.name === "script";
    if (isScript) this.addCompanions(element, loadable);

    const becomesModule = isScript && loadable.isModule &&
      CLASSIC_TYPE.test(this.#typeOf(element));
    this.#removeAttribute(element, "integrity");
    if (becomesModule) this.#removeAttribute(element, "type");

    const hasIntegrity = reference.format === "versioned" &&
      Boolean(loadable.asset.integrity);
    const added = writeAttributes({
      type: becomesModule ? "module" : undefined,
      integrity: hasIntegrity ? loadable.asset.integrity : undefined,
    });
    const { attributesEnd } = element;
    this.#page.span.replace(attributesEnd, attributesEnd, added);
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
    for (const module of modules) this.addCompanions(element, module);
  }

  /** Puts one import map, and the preloads, before the first module. */
  async writeImportMap(): Promise<void> {
    const first = this.#firstModule;
    if (!first) return;
    const pins = importMapPins(this.#page.context);
    if (!pins) return;

    const built = await this.#buildMappedModules(pins, first.start);
    const tags = writeImportTags(
      this.#modules,
      { pins, find: (path) => built.get(path), hostOf: () => "" },
      { nonce: valueOf(this.#page.span, first, "nonce") },
    );
    this.#insert(first.start, tags);
  }

  /** Builds the page's modules, the pinned ones, and all that they import. */
  async #buildMappedModules(
    pins: ReadonlyMap<string, string>,
    offset: number,
  ): Promise<Map<string, Loadable>> {
    const { context, span } = this.#page;
    const built = new Map<string, Loadable>();
    const paths = new Set([
      ...this.#modules.map(({ asset }) => asset.path),
      ...[...pins.values()].filter((pin) => !isRemote(pin)).map(logicalPath),
    ]);
    for (const path of paths) {
      // A missing module is reported by its importer, not by the page.
      if (!context.find(path)) continue;
      const module = await context.build(path, () => span.locate(offset));
      if (!module) continue;

      built.set(path, module);
      for (const imported of module.imports) paths.add(imported.path);
    }
    return built;
  }

  #insert(offset: number, tags: readonly string[]): void {
    for (const tag of tags) {
      this.#insertedTags.add(tag);
      this.#page.span.replace(offset, offset, `${tag}\n`);
    }
  }

  #removeAttribute({ attributes }: Element, name: string): void {
    const attribute = attributes.get(name);
    if (attribute) this.#page.span.replace(attribute.start, attribute.end, "");
  }

  #takesIntegrity(element: Element, { target }: Reference): boolean {
    if (element.isForeign) return false;
    if (element.name !== "link") return element.name === "script";

    const rel = valueOf(this.#page.span, element, "rel") ?? "";
    return /stylesheet|preload/i.test(rel) &&
      /^text\/(?:css|javascript)$/.test(target.contentType);
  }

  #loadOf(element: Element): Load {
    if (this.#isModule(element)) return "module";
    // A script in SVG cannot be a module.
    const isClassicOnly = element.attributes.has("nomodule") ||
      element.isForeign;
    return isClassicOnly ? "classic-only" : "classic";
  }

  #typeOf(element: Element): string {
    return valueOf(this.#page.span, element, "type")?.trim() ?? "";
  }

  #isModule(element: Element): boolean {
    return element.name === "script" && /^module$/i.test(this.#typeOf(element));
  }
}
