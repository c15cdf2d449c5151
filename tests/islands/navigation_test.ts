import assert from "node:assert/strict";
import { it } from "node:test";
import { describeInBrowser, withPage } from "../support/browser.ts";
import { packages } from "../support/site.ts";
import {
  COUNTER,
  FRAMEWORKS,
  islandSite,
  policyFor,
  takeEvents,
} from "./support.ts";

const nonce = "n";

/** Opens `pages["/"]` of a site whose script is `main`. A page is given its request. */
async function openApp(visit, { framework, main, files, pages }) {
  const s = await islandSite({ ...files, "main.js": main }, { framework });
  s.assertClean();
  const { darkroom } = s;
  const counter = (name, start = 0, options = { nonce }) =>
    darkroom.island(COUNTER, { name, start }, options);
  const page = (body, head = "") =>
    `<!doctype html><html><head><meta charset="utf-8"><title>App</title>
    <meta name="csp-nonce" content="${nonce}">${head}
    ${darkroom.tags("main.js", { nonce })}</head><body>${body}</body></html>`;

  const tab = await visit((request) => {
    const render = pages[new URL(request.url).pathname];
    if (!render) return darkroom.handler(request);
    return new Response(render({ counter, page }), {
      headers: { "content-type": "text/html", ...policyFor(nonce) },
    });
  });
  await tab.until("globalThis.isReady");
  await tab.evaluate("globalThis.isFirstLoad = true");

  return {
    tab,
    logs: async (...expected) =>
      assert.deepEqual(await takeEvents(tab, expected.length), expected),
    /** Clicks the counter `name`, which must then show `count`, with its styles. */
    async counts(name, count) {
      await tab.page.click(`[name=${name}]`);
      const buttons = `document.querySelectorAll("[name=${name}]")`;
      await tab.until(`${buttons}[0].textContent === "Count ${count}"`);
      assert.equal(await tab.evaluate(`${buttons}.length`), 1);
      assert.equal(await tab.style(`[name=${name}]`, "color"), "rgb(1, 2, 3)");
      assert.equal(await tab.evaluate("isFirstLoad"), true);
    },
    async [Symbol.asyncDispose]() {
      await tab[Symbol.asyncDispose]();
      await s[Symbol.asyncDispose]();
    },
  };
}

/** A stylesheet that came with another nonce is refused before the loader mends it. */
function butForNonces(problems) {
  return problems.filter((text) => !/style-src|\.css$/.test(text));
}

describeInBrowser("islands that come and go", (visit) => {
  for (const dev of [false, true]) {
    it(`before React has got round to hydrating them (dev: ${dev})`, async () => {
      await using s = await islandSite({}, { dev });
      // React schedules its work by a message, so holding that is a busy page.
      const holdMessages = `<script>
        const { postMessage } = MessagePort.prototype;
        MessagePort.prototype.postMessage = function (message) {
          globalThis.release = () => {
            MessagePort.prototype.postMessage = postMessage;
            this.postMessage(message);
          };
        };
      </script>`;
      await using tab = await visit(withPage(
        s.darkroom,
        () => holdMessages + s.darkroom.island(COUNTER),
      ));
      await tab.until("!!globalThis.release");
      await tab.evaluate(() => {
        globalThis.island = document.querySelector("slot");
        island.remove();
      });
      await tab.until("!island.querySelector('button')");

      await tab.evaluate("release(); document.body.append(island)");
      assert.deepEqual(await takeEvents(tab, 1), ["mount counter"]);
      assert.deepEqual(tab.problems, []);
    });
  }

  for (const framework of Object.keys(FRAMEWORKS)) {
    it(`by innerHTML, on a page that had none (${framework})`, async () => {
      await using app = await openApp(visit, {
        framework,
        main: "globalThis.isReady = true;",
        pages: {
          "/": ({ page }) => page("<main></main><aside></aside>"),
          "/part": ({ counter }) => counter("a", 5, { nonce: "another" }),
        },
      });
      const { tab, logs, counts } = app;
      await tab.evaluate(async () => {
        document.querySelector("main").innerHTML = await (await fetch("/part"))
          .text();
      });
      await logs("mount a");
      await counts("a", 6);

      await tab.evaluate(() => {
        globalThis.island = document.querySelector("main").firstChild;
        document.querySelector("aside").append(island);
      });
      await counts("a", 7);
      await tab.evaluate("island.remove()");
      await logs("unmount a");

      await tab.evaluate("document.body.append(island)");
      await logs("mount a");
      await counts("a", 6);
      assert.deepEqual(butForNonces(tab.problems), []);
    });

    it(`with Turbo (${framework})`, async () => {
      let [start, cached] = [0];
      const kept = (counter) =>
        `<div id="kept" data-turbo-permanent>${counter("kept")}</div>`;
      await using app = await openApp(visit, {
        framework,
        files: packages("@hotwired/turbo"),
        main: 'import "@hotwired/turbo"; globalThis.isReady = true;',
        pages: {
          "/": ({ page, counter }) =>
            page(`${counter("a", 10)}${kept(counter)}<a href="/next">Next</a>`),
          "/next": ({ page, counter }) =>
            page(
              `${cached ??= counter("b")}${kept(counter)}
              ${counter(`c${start}`, start)}<div id="stream"></div>`,
              '<meta name="turbo-refresh-method" content="morph">',
            ),
          "/stream": ({ counter }) =>
            `<turbo-stream action="update" target="stream"><template>${
              counter("d")
            }</template></turbo-stream>`,
        },
      });
      const { tab, logs, counts } = app;
      await logs("mount a", "mount kept");
      await counts("a", 11);
      await counts("kept", 1);

      await tab.page.click("a");
      await logs("mount b", "mount c0", "unmount a");
      await counts("b", 1);
      await counts("kept", 2);

      // A morph replaces an island, unless it is permanent or its HTML is the same.
      start = 1;
      await tab.evaluate("Turbo.visit(location.href, { action: 'replace' })");
      await logs("mount c1", "unmount c0");
      await counts("b", 2);
      await counts("c1", 2);
      await counts("kept", 3);

      await tab.evaluate(async () =>
        Turbo.renderStreamMessage(await (await fetch("/stream")).text())
      );
      await logs("mount d");
      await counts("d", 1);

      await tab.page.goBack();
      await logs("mount a", "unmount b", "unmount c1", "unmount d");
      await counts("a", 11);
      await counts("kept", 4);

      await tab.page.goForward();
      await logs("mount b", "mount c1", "mount d", "unmount a");
      await counts("b", 1);
      assert.deepEqual(tab.problems, []);
    });

    it(`with the morphs of htmx (${framework})`, async () => {
      let [count, cached] = [0];
      const part = ({ counter }) =>
        (cached ??= counter("same")) + counter(`n${count++}`);
      await using app = await openApp(visit, {
        framework,
        files: packages("htmx.org"),
        main:
          'import "htmx.org"; addEventListener("load", () => globalThis.isReady = true);',
        pages: {
          "/": (tools) =>
            tools.page(`<main>${part(tools)}</main>
            <p hx-get="/part" hx-target="main" hx-swap="innerMorph">Morph</p>`),
          "/part": part,
        },
      });
      await app.logs("mount n0", "mount same");
      await app.counts("same", 1);
      await app.tab.page.click("p");
      await app.logs("mount n1", "unmount n0");
      await app.counts("same", 2);
      await app.counts("n1", 1);
      assert.deepEqual(butForNonces(app.tab.problems), []);
    });

    for (const name of ["htmx-2", "htmx.org"]) {
      it(`with ${name} (${framework})`, async () => {
        const config = JSON.stringify({
          includeIndicatorStyles: false,
          includeIndicatorCSS: false,
        });
        const head = `<meta name="htmx-config" content='${config}'>`;
        await using app = await openApp(visit, {
          framework,
          files: packages(name),
          main:
            `import "${name}"; addEventListener("load", () => globalThis.isReady = true);`,
          pages: {
            "/": ({ page, counter }) =>
              page(
                `<main>${counter("a", 10)}</main>
                <p hx-get="/part" hx-target="main">Swap</p>
                <a href="/next" hx-boost="true">Next</a>`,
                head,
              ),
            "/part": ({ counter }) => counter("b"),
            "/next": ({ page, counter }) => page(counter("c"), head),
          },
        });
        const { tab, logs, counts } = app;
        await logs("mount a");
        await tab.page.click("p");
        await logs("mount b", "unmount a");
        await counts("b", 1);

        await tab.page.click("a");
        await logs("mount c", "unmount b");
        await counts("c", 1);

        // The older htmx restores its own copy of the page; the newer asks again.
        const [restored, count] = name === "htmx-2" ? ["b", 1] : ["a", 11];
        await tab.page.goBack();
        await logs(`mount ${restored}`, "unmount c");
        await counts(restored, count);
        assert.deepEqual(butForNonces(tab.problems), []);
      });
    }
  }
});
