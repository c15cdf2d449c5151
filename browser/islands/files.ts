// Loads the modules and stylesheets of islands.
import { nonceOf } from "../stylesheets.ts";

/** The page's own nonce. HTML that is inserted later may have another, or none. */
const PAGE_NONCE = nonceOf("script[nonce]");
const preloadedUrls = new Set<string>();
const repeatsCheck = { frame: 0 };

/**
 * Preloads `modules`, a list like `/a.js sha384-…,/b.js sha384-…`, and returns
 * the default exports of the first two: the component and its renderer.
 */
export function importModules(modules: string): Promise<unknown[]> {
  const urls = modules.split(",").map((module) => {
    const [url, integrity] = module.split(" ");
    const href = trustedUrl(url!);
    // `import()` takes no integrity, but reuses the module that this link checked.
    if (!preloadedUrls.has(href)) {
      preloadedUrls.add(href);
      document.head.append(Object.assign(document.createElement("link"), {
        rel: "modulepreload",
        href,
        integrity,
        nonce: PAGE_NONCE,
      }));
    }
    return href;
  });
  return Promise.all(
    urls.slice(0, 2).map(async (url) => (await import(url)).default),
  );
}

/** Settles once the stylesheets of `island` apply, or have failed. */
export async function loadStyles(island: Element): Promise<void> {
  const links = island.querySelectorAll<HTMLLinkElement>(":scope > link");
  await Promise.all([...links].map(async (link) => {
    if (link.sheet && link.nonce === PAGE_NONCE) return;
    // The link is loading, failed or was blocked for its nonce. A copy tells when
    // it is done.
    await new Promise((resolve) =>
      link.after(Object.assign(link.cloneNode(), {
        href: trustedUrl(link.href),
        nonce: PAGE_NONCE,
        onload: resolve,
        onerror: resolve,
      }))
    );
    link.remove();
  }));
  disableRepeatsSoon();
}

/**
 * In the next frame, disables each island's stylesheet that repeats an earlier
 * one. The second copy would undo the overrides that follow the first.
 */
export function disableRepeatsSoon(): void {
  cancelAnimationFrame(repeatsCheck.frame);
  repeatsCheck.frame = requestAnimationFrame(() => {
    const seen = new Set<string>();
    for (const sheet of document.styleSheets) {
      const owner = sheet.ownerNode as Element;
      if (owner.matches("[name=darkroom-island] > link")) {
        sheet.disabled = seen.has(sheet.href!);
      }
      if (sheet.media.length === 0) seen.add(sheet.href!);
    }
  });
}

/**
 * Throws unless `url` is a script or stylesheet on the loader's origin. The
 * loader fetches with the page's nonce, so injected HTML must not choose what.
 */
function trustedUrl(url: string): string {
  const { href, origin } = new URL(url, import.meta.url);
  const isOurs = import.meta.url.startsWith(`${origin}/`) &&
    /^[^?#]+\.(js|css)$/.test(href);
  if (!isOurs) {
    throw new Error(
      `An island cannot load ${href} by a loader from elsewhere: use tags()`,
    );
  }
  return href;
}
