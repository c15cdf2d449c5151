import { PageScripts } from "../javascript/plan/pages.ts";
import type {
  Loadable,
  Reference,
  ReferenceOptions,
  Source,
} from "../../pipeline/contexts.ts";
import { parseRequest } from "../../pipeline/reference_url.ts";
import { isRemote, resolveUrl } from "../../sources/paths.ts";
import type { Range } from "../../text/code.ts";
import { parseDeclarations, parseStylesheet } from "../css/parse.ts";
import { displace } from "./displace.ts";
import { Scripts } from "./scripts.ts";
import { type Span, spanWithin, valueOf, valueSpan } from "./span.ts";
import { kindOfValue, srcsetUrls } from "./subresources.ts";
import { type Element, elementsOf } from "./tokenizer.ts";

/** Resolves the URLs of an HTML asset, and tells how it loads its scripts. */
export async function scanPage(source: Source): Promise<PageScripts> {
  const loaded = new PageScripts();
  await new Page(source, source, source.path).scan(loaded);
  return loaded;
}

/** Resolves the URLs of one document: an HTML asset, or a `srcdoc` in one. */
export class Page {
  readonly source: Source;
  /** The document's text. */
  readonly page: Span;
  readonly #elements: readonly Element[];
  readonly #base: string | undefined;

  constructor(source: Source, page: Span, outerBase: string | undefined) {
    this.source = source;
    this.page = page;
    this.#elements = [...elementsOf(page.text)];
    const href = this.#elements.filter(({ name }) => name === "base")
      .map((base) => valueOf(page, base, "href")).find((v) => v !== undefined);
    this.#base = href === undefined
      ? outerBase
      : outerBase && resolveUrl(href, outerBase)?.path;
  }

  /** What URLs are relative to; `undefined` if that is on another host. */
  get base(): string | undefined {
    return this.#base;
  }

  /** Makes all the replacements, and adds the scripts it loads to `loaded`. */
  async scan(loaded: PageScripts = new PageScripts()): Promise<void> {
    const scripts = new Scripts(this, loaded);
    for (const element of this.#elements) {
      scripts.notice(element);
      if (await this.#displace(element, scripts)) continue;
      await this.#scanAttributes(element, scripts);
      if (element.name === "meta") this.#declareUtf8(element);
      if (!element.content) continue;
      const content = spanWithin(this.page, element.content);
      if (element.name === "style") await this.#scanStylesheet(content);
      if (element.name === "script") await scripts.scanInline(element, content);
    }
    await scripts.writeImportMap();
  }

  /** Resolves the URL `value`, which stands at `start` in `span`. */
  async resolve(
    span: Span,
    { start, value }: { start: number; value: string },
    options: ReferenceOptions = {},
  ): Promise<Reference | undefined> {
    if (this.#base === undefined && !asksForAsset(value)) return undefined;
    if (this.isComputed(value)) return undefined;
    return await this.source.reference(value, () => span.locate(start), {
      base: this.#base ?? this.source.path,
      ...options,
    });
  }

  /** Whether a template fills in some of `text` later, so that it names nothing yet. */
  protected isComputed(_text: string): boolean {
    return false;
  }

  /** The finished asset that `reference` names. */
  build(reference: Reference, at: number): Promise<Loadable | undefined> {
    return this.source.build(
      reference.target.path,
      () => this.page.locate(at),
    );
  }

  async #rewrite(
    span: Span,
    { start, end, value = span.text.slice(start, end) }:
      & Range
      & { value?: string },
  ): Promise<Reference | undefined> {
    const reference = await this.resolve(span, { start, value });
    if (reference) span.replace(start, end, reference.url);
    return reference;
  }

  async #displace(element: Element, scripts: Scripts): Promise<boolean> {
    const { attributes, start, outerEnd } = element;
    const attribute = attributes.get("src") ?? attributes.get("href");
    const span = attribute && valueSpan(this.page, attribute);
    if (!span || requestIn(span.text)?.format !== "displace") return false;
    const reference = await this.resolve(span, { start: 0, value: span.text }, {
      canDisplace: true,
    });
    if (reference) scripts.noteTag(element, reference);
    const loadable = reference && await this.build(reference, start);
    const html = loadable && displace(this, element, loadable);
    if (html === undefined) return true;
    this.page.replace(start, outerEnd, html);
    if (element.name === "script") scripts.add(element, loadable!);
    return true;
  }

  async #scanAttributes(element: Element, scripts: Scripts): Promise<void> {
    for (const attribute of element.attributes.values()) {
      const kind = kindOfValue(this.page, element, attribute.name);
      if (kind === undefined) continue;
      const span = valueSpan(this.page, attribute);
      if (kind === "html") {
        await new Page(this.source, span, this.#base).scan(scripts.loaded);
      } else if (kind === "css") {
        await this.#rewriteAll(span, parseDeclarations(span.text).urls);
      } else if (kind === "srcset") {
        if (this.isComputed(span.text)) continue;
        await this.#rewriteAll(span, srcsetUrls(span.text));
      } else if (kind === "link" && !asksForAsset(span.text)) {
        this.#publishLinked(span);
      } else {
        const reference = await this.#rewriteUrl(element, span);
        if (reference) await scripts.secure(element, reference);
      }
    }
  }

  async #rewriteUrl(
    { name }: Element,
    span: Span,
  ): Promise<Reference | undefined> {
    const url = { start: 0, end: span.text.length };
    if (name !== "use" || requestIn(span.text)?.entity !== "content") {
      return await this.#rewrite(span, url);
    }
    // Browsers refuse a `data:` URL here.
    const value = span.text.replace(/asset-content[^&#]*/i, "asset-path");
    return await this.#rewrite(span, { ...url, value });
  }

  /** A link stays as written, but what it leads to has to be there. */
  #publishLinked(span: Span): void {
    const path = this.#base && resolveUrl(span.text, this.#base)?.path;
    const target = path?.replace(/\/$/, "/index.html");
    if (target && this.source.find(target)) this.source.publish(target);
  }

  async #rewriteAll(span: Span, urls: readonly Range[]): Promise<void> {
    for (const url of urls) await this.#rewrite(span, url);
  }

  async #scanStylesheet(span: Span): Promise<void> {
    const { imports, urls } = parseStylesheet(span.text);
    await this.#rewriteAll(span, [...imports.map(({ url }) => url), ...urls]);
  }

  /** Whatever encoding a page was saved in, it is served in UTF-8. */
  #declareUtf8({ attributes }: Element): void {
    const attribute = attributes.get("charset") ??
      (attributes.has("http-equiv") ? attributes.get("content") : undefined);
    if (!attribute) return;
    const span = valueSpan(this.page, attribute);
    const pattern = attribute.name === "charset"
      ? /[\w:.-]+/
      : /(?<=;\s*charset\s*=\s*["']?)[\w:.-]+/i;
    const match = pattern.exec(span.text);
    if (match && !/^utf-?8$/i.test(match[0])) {
      span.replace(match.index, match.index + match[0].length, "utf-8");
    }
  }
}

function requestIn(url: string): ReturnType<typeof parseRequest> {
  return isRemote(url) ? undefined : parseRequest(resolveUrl(url, "/")!.query);
}

function asksForAsset(url: string): boolean {
  return requestIn(url) !== undefined;
}
