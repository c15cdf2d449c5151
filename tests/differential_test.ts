// The sources on a plain file server are the oracle: crawled in Chromium, the
// same files must load from Darkroom and from its dump.
import assert from "node:assert/strict";
import process from "node:process";
import { it } from "node:test";
import { describeInBrowser } from "./support/browser.ts";
import { generateSite } from "./support/generated_site.ts";
import { range } from "./support/random.ts";
import { fileServer, mounted } from "./support/server.ts";
import { masked, site } from "./support/site.ts";

const SET_UPS = [
  {},
  { entries: "index.html" },
  { prefix: "/static" },
  { entries: "index.html", prefix: "/static", minify: true },
  { entries: "index.html", base: "/app" },
  { prefix: "/static", base: "/app", javascript: "bundle" },
];

/** Does what lazy loaders, crawlers and visitors would; gives the links to pages. */
async function useWholePage() {
  const all = (selector, read) =>
    [...document.querySelectorAll(selector)].flatMap(read);
  const urls = [
    ...all("a:not(.page), link[rel=alternate]", (e) => e.href),
    ...all("meta[property]", (e) => e.content),
    ...all("[data-src], [data-zoom]", (e) => Object.values(e.dataset)),
    ...all("[data-srcset]", (e) => e.dataset.srcset.split(/ \dx,? ?/, 2)),
  ];
  for (const href of all("link[rel=manifest]", (e) => e.href)) {
    const { icons, shortcuts } = await (await fetch(href)).json();
    urls.push(
      ...[...icons, ...shortcuts[0].icons].map((i) => new URL(i.src, href)),
    );
  }
  await Promise.allSettled([
    ...globalThis.pending,
    ...urls.map((url) => fetch(url)),
  ]);
  return all("a.page", (e) => e.href);
}

describeInBrowser("a generated site", (visit) => {
  /** The names of the files that were served, and the URLs that were not. */
  async function crawl(handler, start) {
    const [served, missed] = [new Set(), []];
    await using tab = await visit(async (request) => {
      const { pathname } = new URL(request.url);
      const response = await handler(request);
      const name = /f\d+/.exec(masked(pathname))?.[0];
      if (response.status >= 400) missed.push(pathname);
      else if (name) served.add(name);
      return response;
    }, start);

    const pages = new Set([tab.origin + start]);
    for (const url of pages) {
      if (url !== tab.page.url()) await tab.page.goto(url);
      if (!await tab.evaluate("globalThis.pending")) continue;
      for (const link of await tab.evaluate(useWholePage)) {
        if (!/index\.html/.test(link)) pages.add(link);
        else await tab.evaluate((url) => fetch(url), link);
      }
      // Some requests of an embedded image start after the page has loaded.
      await tab.page.waitForLoadState("networkidle");
    }
    return { served: [...served].sort(), missed };
  }

  for (const seed of range(Number(process.env.SITES ?? 6))) {
    const options = SET_UPS[seed % SET_UPS.length];
    it(`${seed} loads what its sources do, with ${JSON.stringify(options)}`, async () => {
      const files = generateSite(seed);
      await using s = await site(files, options);
      s.assertClean();
      await s.darkroom.dump(s.root.path("out"));

      const { base = "", prefix = "" } = options;
      const [expected, ...actual] = await Promise.all([
        crawl(fileServer(s.dir), "/"),
        ...[s.darkroom.handler, fileServer(s.root.path("out"))].map((handler) =>
          crawl(mounted(base, handler), `${base}${prefix}/`)
        ),
      ]);
      // The crawl must reach every file, or it would prove little.
      assert.deepEqual(
        [expected.served.length, expected.missed],
        [Object.keys(files).length - 1, []],
      );
      assert.deepEqual(actual, [expected, expected]);
    });
  }
});
