// `?asset-content=displace`: an element gives way to the asset that it names.
import type { Loadable } from "../../assets/loading.ts";
import { dataUrl } from "../../assets/reference_urls.ts";
import { AssetError } from "../../errors.ts";
import type { ScanContext } from "../../pipeline/interface/mod.ts";
import type { Range } from "../../text/code.ts";
import { writeAttributes } from "../../text/html.ts";
import { textRanges } from "../javascript/syntax/parse.ts";
import { copyAttributes, type Span, valueOf } from "./span.ts";
import { type Element, elementsOf } from "./tokenizer.ts";

const DISPLACEABLE: Readonly<Record<string, string>> = {
  link: "text/css",
  script: "text/javascript",
  img: "image/svg+xml",
};
/** Attributes that only make sense on an element that fetches. */
const FETCHING =
  /^(?:href|src|rel|as|integrity|crossorigin|referrerpolicy|fetchpriority|charset)$/;
const ONLY_ON_IMG = /^(?:alt|srcset|sizes|loading|decoding)$/;

/** The element that takes the place of `element`, or `undefined` on error. */
export function displace(
  { source, page }: { source: ScanContext; page: Span },
  element: Element,
  loadable: Loadable,
): string | undefined {
  const { contentType, path, text } = loadable.asset;
  const fail = (reason: string, fix: string): undefined =>
    void source.report(
      new AssetError(reason, { ...page.locate(element.start), fix }),
    );
  if (DISPLACEABLE[element.name] !== contentType) {
    return fail(
      `Cannot displace <${element.name}> with "${path}", which is ${contentType}`,
      "Displace <link> with CSS, <script> with JavaScript or <img> with SVG",
    );
  }
  if (element.name === "script") return inlineScript(page, element, loadable);
  if (element.name === "img") {
    return inlineSvg(page, element, text) ??
      fail(
        `"${path}" has no <svg> element`,
        "Save the image as an SVG document",
      );
  }
  const kept = copyAttributes(
    page,
    element,
    (name) => !FETCHING.test(name) && name !== "type",
  );
  return `<style${kept}>${text.replace(/<\/(?=style)/gi, "<\\/")}</style>`;
}

function inlineScript(
  page: Span,
  element: Element,
  { asset, isModule }: Loadable,
): string {
  const becomesModule = isModule && !element.attributes.has("type");
  const kept = copyAttributes(page, element, (name) => !FETCHING.test(name)) +
    writeAttributes({ type: becomesModule && "module" });
  // An inline classic script runs at once, whatever its attributes say.
  const waits = !becomesModule && valueOf(page, element, "type") !== "module" &&
    (element.attributes.has("defer") || element.attributes.has("async"));
  const code = waits ? undefined : escapeScript(asset.text);
  return code === undefined
    ? `<script${kept} src="${dataUrl(asset, "base64")}"></script>`
    : `<script${kept}>${code}</script>`;
}

/** Hides from HTML what would end a script, if no meaning changes by that. */
function escapeScript(code: string): string | undefined {
  const hazards = /(?<!\\)\\*<(?=\/script|!--)|\0/gi;
  if (!hazards.test(code)) return code;
  let texts: Range[];
  try {
    texts = textRanges(code, false);
  } catch {
    return undefined;
  }
  let isExact = true;
  const escaped = code.replace(hazards, (hazard, at: number) => {
    isExact &&= texts.some(({ start, end }) => start < at && at < end);
    // An odd backslash before it was an escape of the character itself.
    const pairs = "\\\\".repeat((hazard.length - 1) >> 1);
    return hazard === "\0" ? "\\x00" : `${pairs}\\x3C`;
  });
  return isExact ? escaped : undefined;
}

function inlineSvg(page: Span, img: Element, text: string): string | undefined {
  const root = [...elementsOf(text)].find(({ name }) => name === "svg");
  if (!root) return undefined;
  const isCarried = (name: string): boolean =>
    !FETCHING.test(name) && !ONLY_ON_IMG.test(name) && img.attributes.has(name);
  const svg = { text };
  const merged = (name: string, separator: string): string | undefined =>
    [valueOf(svg, root, name), valueOf(page, img, name)].filter(Boolean)
      .join(separator) || undefined;
  const isMerged = (name: string): boolean => /^(?:class|style)$/.test(name);
  const alt = valueOf(page, img, "alt");
  const isFree = (name: string): boolean =>
    !root.attributes.has(name) && !img.attributes.has(name);
  return "<svg" +
    copyAttributes(svg, root, (name) => !isMerged(name) && !isCarried(name)) +
    copyAttributes(page, img, (name) => !isMerged(name) && isCarried(name)) +
    writeAttributes({
      "class": merged("class", " "),
      "style": merged("style", ";"),
      "role": Boolean(alt) && isFree("role") && "img",
      "aria-label": isFree("aria-label") && (alt || undefined),
      "aria-hidden": alt === "" && isFree("aria-hidden") && "true",
    }) +
    text.slice(root.attributesEnd).trimEnd();
}
