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
const URL_IN_TEXT = /[^\s"'(),]+\.\w+[^\s"'(),]*/g;

/** Settles once the new stylesheets apply. */
export async function swapAll(swaps: Swaps): Promise<void> {
  const urls = Object.keys(swaps);
  if (urls.length === 0) return;
  const loads = [];
  const onlyStyles = urls.every((url) => url.endsWith(".css"));
  for (
    const element of elementsIn(document, onlyStyles ? "link, style" : "*")
  ) {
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
 * two never apply together, which would have the page styled twice.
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
    await new Promise((resolve) => next.onload = next.onerror = resolve);
  }
  if (link.hasAttribute("media")) next.media = link.media;
  else next.removeAttribute("media");
  link.remove();
}

function swapUrlsOf(element: HTMLElement, swaps: Swaps): void {
  function rewrite(text: string | null, assign: (text: string) => void): void {
    const changed = text
      ?.replace(URL_IN_TEXT, (url) => findSwap(url, swaps)?.url ?? url);
    if (changed && changed !== text) assign(changed);
  }

  for (const name of URL_ATTRIBUTES) {
    rewrite(
      element.getAttribute(name),
      (text) => element.setAttribute(name, text),
    );
  }
  if (element.hasAttribute("style")) {
    rewrite(element.style.cssText, (text) => element.style.cssText = text);
  }
  if (element.localName === "style") {
    rewrite(element.textContent, (text) => element.textContent = text);
  }
}
