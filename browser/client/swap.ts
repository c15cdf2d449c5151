// Puts new versions of stylesheets and images in place of the old.
import type { Change, Swap } from "../../src/browser_code/protocol.ts";
import { unversionedPath } from "../urls.ts";

type Swaps = Change["swaps"];

const URL_ATTRIBUTES = [
  "src",
  "srcset",
  "href",
  "xlink:href",
  "poster",
  "data",
];
/** Anything like a file's URL, as in `url(a.png)` or `a.png 1x, b.png 2x`. */
const URL_IN_TEXT = /[^\s"'(),]+\.\w+[^\s"'(),]*/g;

/**
 * Applies `swaps` to the page, and resolves once the new stylesheets have
 * loaded.
 */
export async function swapAll(swaps: Swaps): Promise<void> {
  const urls = Object.keys(swaps);
  if (urls.length === 0) return;

  const onlyStyles = urls.every((url) => url.endsWith(".css"));
  const selector = onlyStyles ? "link, style" : "*";
  const loads = [];
  for (const element of elementsIn(document, selector)) {
    if (element.matches("link[rel~=stylesheet i]")) {
      loads.push(swapStylesheet(element as HTMLLinkElement, swaps));
    } else if (!element.matches("a, script, link:not([rel*=icon i])")) {
      swapUrlsOf(element as HTMLElement, swaps);
    }
  }
  await Promise.all(loads);
}

/** The elements that match `selector`, in shadow trees too. */
function elementsIn(root: ParentNode, selector: string): Element[] {
  const found = [...root.querySelectorAll(selector)];
  for (const { shadowRoot } of root.querySelectorAll("*")) {
    if (shadowRoot) found.push(...elementsIn(shadowRoot, selector));
  }
  return found;
}

function findSwap(written: string, swaps: Swaps): Swap | undefined {
  if (!URL.canParse(written, document.baseURI)) return undefined;
  const { href, origin, hash } = new URL(written, document.baseURI);
  const swap = swaps[unversionedPath(href)];
  return swap && { ...swap, url: origin + swap.url + hash };
}

/**
 * The old stylesheet stays until the new one has loaded, so nothing flashes. The
 * two never apply together, which would style the page twice.
 */
async function swapStylesheet(
  link: HTMLLinkElement,
  swaps: Swaps,
): Promise<void> {
  const swap = findSwap(link.href, swaps);
  if (!swap || swap.url === link.href) return;

  const next = link.cloneNode() as HTMLLinkElement;
  Object.assign(next, { href: swap.url, nonce: link.nonce });
  if (link.integrity) next.integrity = swap.integrity;
  next.media = "not all";
  link.after(next);
  if (!link.disabled) {
    await new Promise((resolve) => {
      next.onload = next.onerror = resolve;
    });
  }

  if (link.hasAttribute("media")) next.media = link.media;
  else next.removeAttribute("media");
  link.remove();
}

function swapUrlsOf(element: HTMLElement, swaps: Swaps): void {
  for (const name of URL_ATTRIBUTES) {
    const value = rewriteUrls(element.getAttribute(name), swaps);
    if (value) element.setAttribute(name, value);
  }
  if (element.hasAttribute("style")) {
    const css = rewriteUrls(element.style.cssText, swaps);
    if (css) element.style.cssText = css;
  }
  if (element.localName === "style") {
    const css = rewriteUrls(element.textContent, swaps);
    if (css) element.textContent = css;
  }
}

/** `text` with its URLs swapped, or `undefined` if none changes. */
function rewriteUrls(text: string | null, swaps: Swaps): string | undefined {
  const rewritten = text
    ?.replace(URL_IN_TEXT, (url) => findSwap(url, swaps)?.url ?? url);
  return rewritten === text ? undefined : rewritten;
}
