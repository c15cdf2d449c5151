// Loads the stylesheets of a lazy chunk. This code is added after a script has
// been lowered, so it keeps to the syntax of ES2015.
import type { Sheet } from "../src/browser_code/protocol.ts";

/**
 * A link whose `loaded` settles with its load. Only the links made here have
 * that.
 */
export type LoadingLink = HTMLLinkElement & { loaded?: Promise<unknown> };

/** Loads the `sheets` that the page has no link to yet. */
export function loadStylesheets(
  sheets: readonly Sheet[],
  base: string,
): Promise<unknown> {
  if (typeof document === "undefined") return Promise.resolve();
  return Promise.all(sheets.map((sheet) => {
    const href = new URL(sheet.url, base).href;
    const link = stylesheetLinks().find((each) => each.href === href) ||
      appendStylesheet(createStylesheetLink(href, sheet.integrity));
    return link.loaded;
  }));
}

/** Returns a replacement for `import()` that loads `sheets` first. */
export function importWithStyles(
  sheets: readonly Sheet[],
  base: string,
): (url: string) => Promise<unknown> {
  return (url) => loadStylesheets(sheets, base).then(() => import(url));
}

/**
 * Returns a replacement for `import()` that loads `sheets` first, and preloads
 * the module meanwhile.
 */
export function preloadWithStyles(
  sheets: readonly Sheet[],
  base: string,
): (url: string) => Promise<unknown> {
  return (url) => {
    if (typeof document === "object") {
      const href = new URL(url, base).href;
      const nonce = nonceOf("script[nonce]");
      const link = document.createElement("link");
      Object.assign(link, { rel: "modulepreload", href, nonce });
      document.head.append(link);
    }
    return importWithStyles(sheets, base)(url);
  };
}

/** The page's links to stylesheets, in order. */
export function stylesheetLinks(): LoadingLink[] {
  return Array.from(document.querySelectorAll("link[rel~=stylesheet]"));
}

/** Creates a stylesheet link, without adding it to the page. */
export function createStylesheetLink(
  href: string,
  integrity: string,
): LoadingLink {
  const link: LoadingLink = Object.assign(document.createElement("link"), {
    rel: "stylesheet",
    href,
    integrity,
    crossOrigin: "anonymous",
    nonce: nonceOf("[nonce]"),
  });
  link.loaded = new Promise((resolve, reject) => {
    link.onload = resolve;
    link.onerror = () => {
      link.remove();
      reject(new TypeError("Cannot load " + href));
    };
  });
  return link;
}

/** Puts `link` after every stylesheet, even one in the body, to win the cascade. */
export function appendStylesheet(link: LoadingLink): LoadingLink {
  const last = stylesheetLinks().pop();
  if (last && !document.head.contains(last)) last.after(link);
  else document.head.append(link);
  return link;
}

/** The nonce of the first element that matches `selector`, or `""`. */
export function nonceOf(selector: string): string {
  const element = document.querySelector<HTMLElement>(selector);
  return element && element.nonce || "";
}
