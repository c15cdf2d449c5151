// `?asset-content=displace`: replaces an element with the asset that it names.
import type { Loadable } from "../../assets/loading.ts";
import { dataUrl } from "../../assets/reference_urls.ts";
import { AssetError } from "../../errors.ts";
import type { ScanContext } from "../../pipeline/interface/mod.ts";
import type { Range } from "../../text/code.ts";
import { writeAttributes } from "../../text/html.ts";
import { textRanges } from "../javascript/syntax/parse.ts";
import { copyAttributes, type Span, valueOf } from "./span.ts";
import { type Element, elementsOf } from "./tokenizer.ts";

/** The content type that each element can be replaced with. */
const DISPLACEABLE: Readonly<Record<string, string>> = {
  link: "text/css",
  script: "text/javascript",
  img: "image/svg+xml",
};
/** Attributes that only make sense on an element that fetches. */
const FETCHING =
  /^(?:href|src|rel|as|integrity|crossorigin|referrerpolicy|fetchpriority|charset)$/;
const ONLY_ON_IMG = /^(?:alt|srcset|sizes|loading|decoding)$/;
/** What would end or garble an inline script, with any backslashes before it. */
const SCRIPT_HAZARD = /(?<!\\)\\*<(?=\/script|!--)|\0/gi;

/** The HTML that replaces `element`; `undefined` after reporting an error. */
export function displace(
  { context, span }: { context: ScanContext; span: Span },
  element: Element,
  loadable: Loadable,
): string | undefined {
  const { contentType, path, text } = loadable.asset;
  function fail(reason: string, fix: string): undefined {
    const place = span.locate(element.start);
    context.report(new AssetError(reason, { ...place, fix }));
  }

  if (DISPLACEABLE[element.name] !== contentType) {
    return fail(
      `Cannot displace <${element.name}> with "${path}", which is ${contentType}`,
      "Displace <link> with CSS, <script> with JavaScript or <img> with SVG",
    );
  }
  if (element.name === "link") return inlineStylesheet(span, element, text);
  if (element.name === "script") return inlineScript(span, element, loadable);
  return inlineSvg(span, element, text) ??
    fail(`"${path}" has no <svg> element`, "Save the image as an SVG document");
}

function inlineStylesheet(page: Span, link: Element, css: string): string {
  const isKept = (name: string) => !FETCHING.test(name) && name !== "type";
  const attributes = copyAttributes(page, link, isKept);
  return `<style${attributes}>${css.replace(/<\/(?=style)/gi, "<\\/")}</style>`;
}

function inlineScript(
  page: Span,
  script: Element,
  { asset, isModule }: Loadable,
): string {
  const becomesModule = isModule && !script.attributes.has("type");
  let attributes = copyAttributes(page, script, (name) => !FETCHING.test(name));
  if (becomesModule) attributes += ' type="module"';

  // An inline classic script ignores `defer` and `async`, so it needs a `src`.
  const isClassic = !becomesModule &&
    valueOf(page, script, "type") !== "module";
  const isDeferred = script.attributes.has("defer") ||
    script.attributes.has("async");
  const code = isClassic && isDeferred ? undefined : escapeScript(asset.text);
  return code === undefined
    ? `<script${attributes} src="${dataUrl(asset, "base64")}"></script>`
    : `<script${attributes}>${code}</script>`;
}

/**
 * Escapes `</script`, `<!--` and NUL. Returns `undefined` if one of them is in a
 * place where an escape would change what the code means.
 */
function escapeScript(code: string): string | undefined {
  const hazards = [...code.matchAll(SCRIPT_HAZARD)];
  if (hazards.length === 0) return code;

  let texts: Range[];
  try {
    texts = textRanges(code, false);
  } catch {
    return undefined;
  }
  const isEscapable = hazards.every(({ index }) =>
    texts.some(({ start, end }) => start < index && index < end)
  );
  return isEscapable ? code.replace(SCRIPT_HAZARD, escapeHazard) : undefined;
}

function escapeHazard(hazard: string): string {
  if (hazard === "\0") return "\\x00";
  // An unpaired backslash only escaped the `<` itself, so it is dropped.
  const backslashPairs = Math.floor((hazard.length - 1) / 2);
  return `${"\\\\".repeat(backslashPairs)}\\x3C`;
}

/** The `<svg>` element in `text`, with the attributes of `img` merged in. */
function inlineSvg(page: Span, img: Element, text: string): string | undefined {
  const root = [...elementsOf(text)].find(({ name }) => name === "svg");
  if (!root) return undefined;
  const svg = { text };

  // Of an attribute that both have, the <img>'s wins; these two are joined.
  const isJoined = (name: string) => name === "class" || name === "style";
  const isFromImg = (name: string) =>
    !FETCHING.test(name) && !ONLY_ON_IMG.test(name) && img.attributes.has(name);
  function join(name: string, separator: string): string | undefined {
    const values = [valueOf(svg, root!, name), valueOf(page, img, name)];
    return values.filter(Boolean).join(separator) || undefined;
  }

  const aria = Object.entries(ariaFor(valueOf(page, img, "alt")))
    .filter(([name]) =>
      !root.attributes.has(name) && !img.attributes.has(name)
    );

  return "<svg" +
    copyAttributes(svg, root, (name) => !isJoined(name) && !isFromImg(name)) +
    copyAttributes(page, img, (name) => !isJoined(name) && isFromImg(name)) +
    writeAttributes({ class: join("class", " "), style: join("style", ";") }) +
    writeAttributes(Object.fromEntries(aria)) +
    text.slice(root.attributesEnd).trimEnd();
}

/** The attributes that mean on an `<svg>` what `alt` means on an `<img>`. */
function ariaFor(alt: string | undefined): Record<string, string> {
  if (alt === undefined) return {};
  if (alt === "") return { "aria-hidden": "true" };
  return { "role": "img", "aria-label": alt };
}
