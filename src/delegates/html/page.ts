import type { Loadable } from "../../assets/loading.ts";
import { asksForAsset, assetParameterIn } from "../../assets/reference_urls.ts";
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
import { type Bases, basesOf, type DocumentUrl, withBase } from "../links.ts";
import { MAY_HAVE_DIRECTIVES } from "../tailwind/patterns.ts";
import { directivesIn } from "../tailwind/usage.ts";
import { followValue } from "./attributes.ts";
import { displace } from "./displace.ts";
import { Scripts } from "./scripts.ts";
import { type Span, spanWithin, valueOf, valueSpan } from "./span.ts";
import { kindOfValue } from "./subresources.ts";
import { type Element, elementsOf } from "./tokenizer.ts";

const CHARSET = /[\w:.-]+/;
/** The encoding in "text/html; charset=latin1". */
const CHARSET_PARAMETER = /(?=[\w:.-])(?<=;\s*charset\s*=\s*["']?)[\w:.-]+/i;

/** A URL, and where in a span it is written. */
export interface UrlInSpan extends Range {
  readonly span: Span;
  readonly value: string;
}

/** Resolves the URLs of an HTML asset, and returns how it loads its scripts. */
export async function scanPage(context: ScanContext): Promise<PageScripts> {
  const loaded = new PageScripts();
  await new Page(context, context, basesOf(context)).scan(loaded);
  return loaded;
}

/** Resolves the URLs of one document: an HTML asset, or a `srcdoc` in one. */
export class Page {
  readonly context: ScanContext;
  /** The document's text. */
  readonly span: Span;
  /** What URLs are relative to; `undefined` if that is on another host. */
  readonly bases: Bases | undefined;
  readonly #elements: readonly Element[];

  constructor(context: ScanContext, span: Span, outer: Bases | undefined) {
    this.context = context;
    this.span = span;
    this.#elements = [...elementsOf(span.text)];
    this.bases = outer && this.#applyBaseElement(outer);
  }

  /** Makes all the replacements, and adds the scripts it loads to `loaded`. */
  async scan(loaded: PageScripts = new PageScripts()): Promise<void> {
    const scripts = new Scripts(this, loaded);
    for (const element of this.#elements) {
      scripts.visit(element);
      const wantsDisplacing = await this.#displace(element, scripts);
      if (wantsDisplacing) continue;

      await this.#scanAttributes(element, scripts);
      if (element.name === "meta") this.#declareUtf8(element);
      if (!element.content) continue;

      const content = spanWithin(this.span, element.content);
      if (element.name === "style") {
        await this.#scanStylesheet(content);
        this.#warnOfTailwind(element, content);
      } else if (element.name === "script") {
        await scripts.scanInline(element, content);
      }
    }
    await scripts.writeImportMap();
  }

  /** Resolves a URL of the document; `undefined` means that it stays as written. */
  async resolve(
    { span, start, value }: Omit<UrlInSpan, "end">,
    options: ReferenceOptions = {},
  ): Promise<Reference | undefined> {
    if (this.bases === undefined && !asksForAsset(value)) return undefined;
    if (this.isComputed(value)) return undefined;
    return await this.context.reference(value, () => span.locate(start), {
      base: this.bases?.logical ?? this.context.path,
      ...options,
    });
  }

  /** Resolves a URL of the document, and replaces it with the result. */
  async rewrite(
    url: UrlInSpan,
    options: ReferenceOptions = {},
  ): Promise<Reference | undefined> {
    const reference = await this.resolve(url, options);
    if (reference) url.span.replace(url.start, url.end, reference.url);
    return reference;
  }

  /** Pairs a URL with the document's bases, unless it cannot name an asset. */
  withBases({ value }: UrlInSpan): DocumentUrl | undefined {
    const { bases } = this;
    if (!bases || this.isComputed(value)) return undefined;
    return { url: value, bases };
  }

  /** Whether part of `text` is filled in at run time. Templates override this. */
  isComputed(_text: string): boolean {
    return false;
  }

  /** Whether a link may be changed to `url`, where its asset is served. Templates override this. */
  mayMoveLink(_url: string): boolean {
    return true;
  }

  /** Builds the asset that `reference` names; errors are reported at `offset`. */
  build(reference: Reference, offset: number): Promise<Loadable | undefined> {
    return this.context.build(
      reference.target.path,
      () => this.span.locate(offset),
    );
  }

  /** `outer`, as changed by the document's first `<base href>`. */
  #applyBaseElement(outer: Bases): Bases | undefined {
    const base = this.#elements.find(({ name, attributes }) =>
      name === "base" && attributes.has("href")
    );
    if (!base) return outer;

    const href = valueOf(this.span, base, "href")!;
    const logical = resolveUrl(href, outer.logical)?.path;
    if (logical === undefined) return undefined;
    const servedHref = withBase(this.context, href) ?? href;
    return { logical, served: resolveUrl(servedHref, outer.served)!.path };
  }

  /**
   * Inlines the asset of an element whose URL has `?asset-content=displace`.
   * Returns whether the element asked for that, even if it failed.
   */
  async #displace(element: Element, scripts: Scripts): Promise<boolean> {
    const { attributes, start, outerEnd } = element;
    const attribute = attributes.get("src") ?? attributes.get("href");
    if (!attribute) return false;
    const span = valueSpan(this.span, attribute);
    if (assetParameterIn(span.text)?.format !== "displace") return false;

    const url = { span, start: 0, value: span.text };
    const reference = await this.resolve(url, { canDisplace: true });
    if (!reference) return true;
    scripts.recordLoad(element, reference);

    const loadable = await this.build(reference, start);
    if (!loadable) return true;
    const html = displace(this, element, loadable);
    if (html === undefined) return true;

    this.span.replace(start, outerEnd, html);
    if (element.name === "script") scripts.addCompanions(element, loadable);
    return true;
  }

  async #scanAttributes(element: Element, scripts: Scripts): Promise<void> {
    for (const attribute of element.attributes.values()) {
      const { syntax, use } = kindOfValue(this.span, element, attribute.name);
      const span = valueSpan(this.span, attribute);
      if (syntax === "html") {
        await new Page(this.context, span, this.bases).scan(scripts.loaded);
        continue;
      }

      const reference = await followValue(this, element, { span, syntax, use });
      if (reference && /^(?:src|href|xlink:href)$/.test(attribute.name)) {
        await scripts.completeTag(element, reference);
      }
    }
  }

  async #scanStylesheet(span: Span): Promise<void> {
    const { imports, urls } = parseStylesheet(span.text);
    for (const { url } of imports) await this.rewrite({ ...url, span });
    for (const url of urls) {
      await this.rewrite({ ...url, span }, { takesAnyFile: true });
    }
  }

  #warnOfTailwind(element: Element, span: Span): void {
    // A `<style>` of another type is meant for a script in the browser to compile.
    const type = valueOf(this.span, element, "type") || "text/css";
    if (type !== "text/css" || !MAY_HAVE_DIRECTIVES.test(span.text)) return;
    const [first] = directivesIn(span.text);
    if (!first) return;
    this.context.warn(
      new AssetError(`Tailwind's ${first.name} is not compiled in a page`, {
        ...span.locate(first.start),
        fix: "Move these rules to a stylesheet",
      }),
    );
  }

  /** Whatever encoding a page was saved in, it is served in UTF-8. */
  #declareUtf8({ attributes }: Element): void {
    let attribute = attributes.get("charset");
    if (attributes.has("http-equiv")) attribute ??= attributes.get("content");
    if (!attribute) return;

    const span = valueSpan(this.span, attribute);
    const pattern = attribute.name === "charset" ? CHARSET : CHARSET_PARAMETER;
    const match = pattern.exec(span.text);
    if (match && !/^utf-?8$/i.test(match[0])) {
      span.replace(match.index, match.index + match[0].length, "utf-8");
    }
  }
}
