import assert from "node:assert/strict";
import process from "node:process";
import { after } from "node:test";
import { describeWith } from "./programs.ts";
import { fileServer, serve } from "./server.ts";
import { eventually, folder } from "./site.ts";

export const CHROMIUM = [
  process.env.CHROMIUM,
  "chromium",
  "chromium-browser",
  "google-chrome",
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
];

/** The headless shell is Chromium with no window to build for each tab. */
const BROWSERS = [process.env.CHROMIUM, "chromium-headless-shell", ...CHROMIUM];

/** Repainting part of a tile can shift an edge by one shade, between two screenshots. */
const FLAGS = ["--disable-partial-raster"];

/**
 * A suite that shares one Chromium. `define` gets `visit(handlerOrOrigin, path)`,
 * which opens a tab; bind that with `await using`.
 */
export function describeInBrowser(title, define) {
  describeWith(BROWSERS, `${title}, in Chromium`, (executablePath) => {
    let browser;
    after(async () => await (await browser)?.close());
    define(async (target, path = "/") => {
      const { chromium } = await import("playwright-core");
      browser ??= chromium.launch({ executablePath, args: FLAGS });
      const server = typeof target === "function" ? serve(target) : undefined;
      const origin = server?.origin ?? target;
      const context = await (await browser).newContext();
      const page = await context.newPage();
      const problems = [];
      const requests = [];
      page.on("pageerror", (error) => problems.push(error.message));
      page.on("requestfailed", (request) => problems.push(request.url()));
      page.on("console", (message) => {
        const isOurs = !message.location().url.endsWith("/favicon.ico");
        if (message.type() === "error" && isOurs) problems.push(message.text());
      });
      page.on("request", (request) => {
        requests.push(request.url().replace(origin, ""));
      });
      await page.goto(origin + path);
      return {
        page,
        context,
        origin,
        problems,
        requests,
        evaluate: (...args) => page.evaluate(...args),
        /** The first truthy value of an expression in the page. */
        until: (expression) =>
          eventually(() =>
            page.evaluate(expression).catch((error) => {
              if (
                !/context was destroyed|navigat/.test(error.message)
              ) throw error;
            }), expression),
        style: (selector, property) =>
          page.$eval(
            selector,
            (element, name) => getComputedStyle(element).getPropertyValue(name),
            property,
          ),
        async [Symbol.asyncDispose]() {
          await context.close();
          await server?.stop();
        },
      };
    });
  });
}

/** A handler that serves `render()` at the root, and assets elsewhere. */
export function withPage(darkroom, render, headers = {}) {
  return (request) =>
    new URL(request.url).pathname === "/"
      ? new Response(`<!doctype html><meta charset=utf-8>${render()}`, {
        headers: { "content-type": "text/html", ...headers },
      })
      : darkroom.handler(request);
}

/** A handler that serves `files` untouched below `/raw/`, as an oracle. */
export function withSources(files, handler) {
  const types = {
    js: "text/javascript",
    css: "text/css",
    json: "application/json",
  };
  return (request) => {
    const path = decodeURIComponent(new URL(request.url).pathname);
    if (!path.startsWith("/raw/")) return handler(request);
    const content = files[path.slice("/raw/".length)];
    const type = types[path.split(".").at(-1)] ?? "image/png";
    return new Response(content, {
      status: content === undefined ? 404 : 200,
      headers: { "content-type": `${type}; charset=utf-8` },
    });
  };
}

/**
 * What the page of a site leaves in `globalThis.seen`. It must be the same from
 * memory and from a dump on a plain file server, with no error in either.
 */
export async function seenOn(
  visit,
  s,
  { path = "/", until = "globalThis.seen" } = {},
) {
  assert.deepEqual(s.darkroom.errors.map(({ message }) => message), []);
  using out = folder();
  await s.darkroom.dump(out.dir);
  const results = [];
  for (const handler of [s.darkroom.handler, fileServer(out.dir)]) {
    await using tab = await visit(handler, path);
    results.push(
      await eventually(() => tab.problems[0] ?? tab.evaluate(until), until),
    );
    assert.deepEqual(tab.problems, []);
  }
  assert.deepEqual(results[1], results[0]);
  return results[0];
}

/** A page that loads the module `main`. */
export function pageFor(main = "main.js") {
  return `<!doctype html><p>text</p><script type="module" src="${main}"></script>`;
}
