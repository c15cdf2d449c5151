import type { Loadable } from "../../assets/loading.ts";
import { asksForAsset, requestIn } from "../../assets/reference_urls.ts";
import { AssetError } from "../../errors.ts";
import type {
  Reference,
  ReferenceOptions,
  ScanContext,
} from "../../pipeline/interface/mod.ts";
import { resolveUrl } from "../../sources/paths.ts";
import type { Range } from "../../text/code.ts";
import { parseStylesheet } from "../css/parse.ts";
import { PageScripts } from "../javascript/plan/pages.ts";
import { type Bases, basesOf, type Mention, withBase } from "../links.ts";
import { MAY_HAVE_DIRECTIVES } from "../tailwind/signs.ts";
import { directivesIn } from "../tailwind/usage.ts";
import { followValue } from "./attributes.ts";
import { displace } from "./displace.ts";
import { Scripts } from "./scripts.ts";
import { type Span, spanWithin, valueOf, valueSpan } from "./span.ts";
import { kindOfValue } from "./subresources.ts";
import { type Element, elementsOf } from "./tokenizer.ts";

/** A URL, and where in a span it is written. */
export interface UrlInSpan extends Range {
  readonly span: Span;
  readonly value: string;
}

/** Resolves the URLs of an HTML asset, and tells how it loads its scripts. */
export async function scanPage(source: ScanContext): Promise<PageScripts> {
  const loaded = new PageScripts();
  await new Page(source, source, basesOf(source)).scan(loaded);
  return loaded;
}

/** Resolves the URLs of one document: an HTML asset, or a `srcdoc` in one. */
export class Page {
  readonly source: ScanContext;
  /** The document's text. */
  readonly page: Span;
  /** What URLs are relative to; `undefined` if that is on another host. */
  readonly bases: Bases | undefined;
  readonly #elements: readonly Element[];

  constructor(source: ScanContext, page: Span, outer: Bases | undefined) {
    this.source = source;
    this.page = page;
    this.#elements = [...elementsOf(page.text)];
    const href = this.#elements.filter(({ name }) => name === "base")
      .map((base) => valueOf(page, base, "href")).find((v) => v !== undefined);
    this.bases = outer && href !== undefined
      ? basesAfter(source, href, outer)
      : outer;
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
      if (element.name === "style") {
        await this.#scanStylesheet(content);
        this.#warnOfTailwind(element, content);
      }
      if (element.name === "script") await scripts.scanInline(element, content);
    }
    await scripts.writeImportMap();
  }

  /** Resolves a URL of the document. */
  async resolve(
    { span, start, value }: Omit<UrlInSpan, "end">,
    options: ReferenceOptions = {},
  ): Promise<Reference | undefined> {
    if (this.bases === undefined && !asksForAsset(value)) return undefined;
    if (this.isComputed(value)) return undefined;
    return await this.source.reference(value, () => span.locate(start), {
      base: this.bases?.logical ?? this.source.path,
      ...options,
    });
  }

  /** As `resolve`, and puts the result in the URL's place. */
  async rewrite(
    url: UrlInSpan,
    options: ReferenceOptions = {},
  ): Promise<Reference | undefined> {
    const reference = await this.resolve(url, options);
    if (reference) url.span.replace(url.start, url.end, reference.url);
    return reference;
  }

  /** A URL with what it starts from, unless it cannot name an asset. */
  mention({ value }: UrlInSpan): Mention | undefined {
    const { bases } = this;
    if (!bases || this.isComputed(value)) return undefined;
    return { url: value, bases };
  }

  /** Whether a template fills in some of `text` later, so that it names nothing yet. */
  isComputed(_text: string): boolean {
    return false;
  }

  /** Whether a link may be changed to `url`, where its asset is served. */
  mayMoveLink(_url: string): boolean {
    return true;
  }

  /** The finished asset that `reference` names. */
  build(reference: Reference, at: number): Promise<Loadable | undefined> {
    return this.source.build(
      reference.target.path,
      () => this.page.locate(at),
    );
  }

  async #displace(element: Element, scripts: Scripts): Promise<boolean> {
    const { attributes, start, outerEnd } = element;
    const attribute = attributes.get("src") ?? attributes.get("href");
    const span = attribute && valueSpan(this.page, attribute);
    if (!span || requestIn(span.text)?.format !== "displace") return false;
    const reference = await this.resolve({ span, start: 0, value: span.text }, {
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
      const { syntax, use } = kindOfValue(this.page, element, attribute.name);
      const span = valueSpan(this.page, attribute);
      if (syntax === "html") {
        await new Page(this.source, span, this.bases).scan(scripts.loaded);
        continue;
      }

      const reference = await followValue(this, element, { span, syntax, use });
      const isOwnFile = /^(?:src|href|xlink:href)$/.test(attribute.name);
      if (reference && isOwnFile) await scripts.secure(element, reference);
    }
  }

  async #scanStylesheet(span: Span): Promise<void> {
    const { imports, urls } = parseStylesheet(span.text);
    for (const { url } of imports) await this.rewrite({ ...url, span });
    for (const url of urls) {
      await this.rewrite({ ...url, span }, { takesAnyFile: true });
    }
  }

  /** With a type of its own, a `<style>` is for a script to compile. */
  #warnOfTailwind(element: Element, span: Span): void {
    const type = valueOf(this.page, element, "type") || "text/css";
    if (type !== "text/css" || !MAY_HAVE_DIRECTIVES.test(span.text)) return;
    const [first] = directivesIn(span.text);
    if (!first) return;
    this.source.warn(
      new AssetError(`Tailwind's ${first.name} is not compiled in a page`, {
        ...span.locate(first.start),
        fix: "Move these rules to a stylesheet",
      }),
    );
  }

  /** Whatever encoding a page was saved in, it is served in UTF-8. */
  #declareUtf8({ attributes }: Element): void {
    const attribute = attributes.get("charset") ??
      (attributes.has("http-equiv") ? attributes.get("content") : undefined);
    if (!attribute) return;
    const span = valueSpan(this.page, attribute);
    const pattern = attribute.name === "charset"
      ? /[\w:.-]+/
      : /(?=[\w:.-])(?<=;\s*charset\s*=\s*["']?)[\w:.-]+/i;
    const match = pattern.exec(span.text);
    if (match && !/^utf-?8$/i.test(match[0])) {
      span.replace(match.index, match.index + match[0].length, "utf-8");
    }
  }
}

/** The bases of a document that has `<base href>`. */
function basesAfter(
  source: ScanContext,
  href: string,
  outer: Bases,
): Bases | undefined {
  const logical = resolveUrl(href, outer.logical)?.path;
  if (logical === undefined) return undefined;
  const served = resolveUrl(withBase(source, href) ?? href, outer.served)!.path;
  return { logical, served };
}
