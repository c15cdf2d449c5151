// Development inside real servers: behind middleware, and under `bun --hot`.
import assert from "node:assert/strict";
import { it } from "node:test";
import { setTimeout } from "node:timers/promises";
import { Hono } from "hono";
import { compress } from "hono/compress";
import { etag } from "hono/etag";
import { secureHeaders } from "hono/secure-headers";
import { describeInBrowser } from "../support/browser.ts";
import { installCopy } from "../support/copy.ts";
import { MODULE, RUNTIMES, start } from "../support/programs.ts";
import { freePort, serve } from "../support/server.ts";
import { folder, site } from "../support/site.ts";

const MIDDLEWARE = {
  "etag()": [etag()],
  "compress(), etag() and a Content Security Policy": [
    compress({ threshold: 0 }),
    etag(),
    secureHeaders({ contentSecurityPolicy: { defaultSrc: ["'self'"] } }),
  ],
};

function honoApp(darkroom, middleware) {
  return new Hono()
    .use(...middleware)
    .use(async (c, next) => await darkroom.respond(c.req.raw) ?? next())
    .get("/", (c) => c.html(`<!doctype html>${darkroom.tags("a.js")}`));
}

describeInBrowser("development behind Hono's middleware", (visit) => {
  for (const [name, middleware] of Object.entries(MIDDLEWARE)) {
    it(`reloads, and shows the overlay, behind ${name}`, async () => {
      await using s = await site({ "a.js": "globalThis.n = 1" }, { dev: true });
      await using tab = await visit(honoApp(s.darkroom, middleware).fetch);
      await s.edit({ "a.js": "globalThis.n = 2" });
      await tab.until("globalThis.n === 2");
      await s.edit({ "a.js": 'import "./gone.js"' });
      await tab.until('!!document.querySelector("darkroom-overlay")');
    });
  }

  it("never answers 304 for the event stream", async () => {
    await using s = await site({ "a.js": "" }, { dev: true });
    await using server = serve(honoApp(s.darkroom, [etag()]).fetch);
    await s.darkroom.close();
    const { headers } = await server.send("/~darkroom/events");
    const again = await server.send("/~darkroom/events", {
      "if-none-match": headers.etag,
    });
    assert.equal(again.status, 200);
  });
});

/** A server with two instances, each of which logs the errors that it finds. */
function serverOf(version, { from, port, assign = "=" }) {
  return `
    import { Darkroom } from "${from}";
    const make = (name) => new Darkroom(name, {
      dev: true,
      onError: () => console.log("error in", name, "for version ${version}"),
    });
    const [darkroom] = globalThis.instances ${assign} [make("assets"), make("admin")];
    await darkroom.process();
    Bun.serve({
      hostname: "127.0.0.1",
      port: ${port},
      routes: {
        "/": () => new Response("<!doctype html><title>${version}</title>" + darkroom.tags("a.js"), {
          headers: { "content-type": "text/html" },
        }),
      },
      fetch: darkroom.handler,
    });
    console.log("serving version ${version}");`;
}

describeInBrowser("development under bun --hot", (visit) => {
  const FILES = { "assets/a.js": "", "assets/b.css": "", "admin/b.css": "" };
  const COMMAND = [...RUNTIMES.bun, "--hot", "main.ts"];
  const SOURCES = { "a clone": MODULE, "node_modules": "@darkroom/darkroom" };

  for (const [name, from] of Object.entries(SOURCES)) {
    it(`reloads the page, and closes replaced instances, from ${name}`, async () => {
      const options = { from, port: await freePort() };
      using root = folder({ ...FILES, "main.ts": serverOf(0, options) });
      if (from !== MODULE) installCopy(root);
      await using program = start(COMMAND, { cwd: root.dir });
      await program.printed(/serving/);
      await using tab = await visit(`http://127.0.0.1:${options.port}`);
      for (const version of [1, 2, 3]) {
        await tab.until("navigator.locks.query().then((q) => q.held.length)");
        root.write({ "main.ts": serverOf(version, options) });
        await tab.until(`document.title === "${version}"`);
      }

      const broken = '@import "gone.css";';
      root.write({ "assets/b.css": broken, "admin/b.css": broken });
      await program.printed(/error in assets for version 3/);
      await program.printed(/error in admin for version 3/);
      // Longer than an instance that still watched would take to poll.
      await setTimeout(1500);
      assert.doesNotMatch(program.result.stdout, /for version [012]/);
    });
  }

  it("leaves open an instance that the app keeps on globalThis", async () => {
    const options = { from: MODULE, port: await freePort(), assign: "??=" };
    using root = folder({ ...FILES, "main.ts": serverOf(0, options) });
    await using program = start(COMMAND, { cwd: root.dir });
    await program.printed(/serving/);
    await using tab = await visit(`http://127.0.0.1:${options.port}`);
    root.write({ "main.ts": serverOf(1, options) });
    await program.printed(/serving version 1/);
    root.write({ "assets/a.js": "globalThis.n = 1" });
    await tab.until("globalThis.n === 1");
  });
});
