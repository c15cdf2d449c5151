import assert from "node:assert/strict";
import { it } from "node:test";
import { describeInBrowser, withPage } from "../support/browser.ts";
import { serve } from "../support/server.ts";
import { eventually, masked, packages } from "../support/site.ts";
import {
  COUNTER,
  counter,
  FRAMEWORKS,
  islandSite,
  policyFor,
  takeEvents,
} from "./support.ts";

const nonce = "n";
/** Keeps the elements as they were parsed, before any module runs. */
const REMEMBER =
  `<script nonce="n">globalThis.parsed = [...document.querySelectorAll("button, pre")]</script>`;
const KEPT_PARSED =
  "parsed.length > 0 && parsed.every((element) => element.isConnected)";
const GAP = "<br>".repeat(200);

/** An island that shows `name`, and logs that it has mounted. */
function logging(name, more = "") {
  return `import { useEffect } from "react"; ${more}
    export default function Island() {
      useEffect(() => void (globalThis.events ??= []).push("${name}"), []);
      return <p className="${name} shared">${name}</p>;
    }`;
}

describeInBrowser("islands", (visit) => {
  const open = (darkroom, render) =>
    visit(withPage(darkroom, render, policyFor(nonce)));

  for (const framework of Object.keys(FRAMEWORKS)) {
    // Only their development builds report every mismatch.
    for (const options of [{ minify: true }, { dev: true }]) {
      it(`hydrate under a strict policy (${framework}, ${Object.keys(options)})`, async () => {
        await using s = await islandSite({}, { framework, ...options });
        s.assertClean();
        await using tab = await open(
          s.darkroom,
          () =>
            s.darkroom.island(COUNTER, { start: 3, name: "a" }, { nonce }) +
            s.darkroom.island(COUNTER, { name: "b" }, { nonce }) + REMEMBER +
            s.darkroom.island(COUNTER, { name: "c" }, {
              nonce,
              prerender: false,
            }),
        );
        assert.deepEqual(await takeEvents(tab, 3), [
          "mount a",
          "mount b",
          "mount c",
        ]);

        for (const name of "abc") await tab.page.click(`[name=${name}]`);
        await tab.until(
          "document.body.innerText.replace(/\\s/g, '') === 'Count4Count1Count1'",
        );
        assert.equal(await tab.evaluate(KEPT_PARSED), true);
        const buttons = await tab.page.$$eval(
          "button",
          (all) =>
            all.map((button) => ({
              ...button.dataset,
              color: getComputedStyle(button).color,
              width: button.firstChild.naturalWidth,
            })),
        );
        assert.equal(new Set(buttons.map(({ id }) => id)).size, 3);
        for (const { id, clientId, color, width } of buttons) {
          assert.deepEqual([clientId, color, width], [id, "rgb(1, 2, 3)", 1]);
        }
        assert.deepEqual(tab.problems, []);
      });
    }

    it(`keep props as data, whatever they hold (${framework})`, async () => {
      await using s = await islandSite({
        "islands/Echo.tsx": `export default function Echo(props) {
          if (!import.meta.env.SSR) globalThis.seen = JSON.stringify(props);
          return <pre title={props.text}>{props.text}</pre>;
        }`,
      }, { framework });
      const text =
        `'"></darkroom-island></slot></script><!--<script>alert(1)</script>&amp;&#39; $& $' \u2028😀`;
      const props = {
        text,
        odd: ["\0", "\r\n", "\ud800", "\\u0041", { [text]: text }],
        nested: JSON.parse('{"__proto__":{"isAdmin":true}}'),
      };
      await using tab = await open(
        s.darkroom,
        () =>
          s.darkroom.island("islands/Echo.tsx", props, { nonce }) + REMEMBER,
      );
      assert.equal(await tab.until("globalThis.seen"), JSON.stringify(props));
      assert.equal(await tab.page.textContent("pre"), text);
      assert.equal(await tab.evaluate(KEPT_PARSED), true);
      assert.deepEqual(tab.problems, []);
    });
  }

  it("report a mismatch, and recover from it", async () => {
    await using s = await islandSite({
      "islands/Side.tsx":
        'export default () => <p>{import.meta.env.SSR ? "server" : "page"}</p>;',
    });
    await using tab = await visit(
      withPage(s.darkroom, () => s.darkroom.island("islands/Side.tsx")),
    );
    await eventuallyLogged(tab, /React error #418/);
    assert.equal(await tab.page.textContent("p"), "page");
  });

  it("have their styles, and add no box, with no script", async () => {
    await using s = await islandSite();
    await using tab = await visit(withPage(
      s.darkroom,
      () =>
        `<div style="display: grid; grid: auto / 200px 200px">${
          s.darkroom.island(COUNTER) + s.darkroom.island(COUNTER)
        }</div>`,
      { "content-security-policy": "script-src 'none'" },
    ));
    assert.equal(await tab.style("button", "color"), "rgb(1, 2, 3)");
    assert.deepEqual(
      await tab.page.$$eval(
        "button",
        (all) =>
          all.map(({ offsetLeft, offsetWidth }) => [offsetLeft, offsetWidth]),
      ),
      [[8, 200], [208, 200]],
    );
  });

  it("are downloaded when they are due, and their framework once", async () => {
    const names = ["now", "idle", "near", "far", "empty", "absent"];
    await using s = await islandSite(Object.fromEntries(
      names.map((name) => [`islands/${name}.tsx`, logging(name)]),
    ));
    const island = (name, options) =>
      s.darkroom.island(`islands/${name}.tsx`, {}, { nonce, ...options });
    await using tab = await open(
      s.darkroom,
      () =>
        `<script nonce="n">requestIdleCallback = (run) => globalThis.becomeIdle = run</script>` +
        island("now") + island("idle", { when: "idle" }) +
        island("near", { when: "visible" }) + GAP +
        island("far", { when: "visible" }) + GAP +
        island("empty", { when: "visible", prerender: false }) + GAP,
    );
    const downloaded = () =>
      names.filter((name) =>
        tab.requests.includes(s.url(`islands/${name}.tsx`))
      );

    assert.deepEqual(await takeEvents(tab, 2), ["near", "now"]);
    assert.deepEqual(downloaded(), ["now", "near"]);
    await tab.evaluate("becomeIdle()");
    assert.deepEqual(await takeEvents(tab, 1), ["idle"]);
    await tab.evaluate("document.querySelector('.far').scrollIntoView()");
    assert.deepEqual(await takeEvents(tab, 1), ["far"]);
    assert.deepEqual(downloaded(), ["now", "idle", "near", "far"]);
    await tab.evaluate(
      "document.querySelector('darkroom-island:not([hidden])').scrollIntoView()",
    );
    assert.deepEqual(await takeEvents(tab, 1), ["empty"]);

    assert.deepEqual(downloaded(), names.slice(0, -1));
    assert.deepEqual(tab.requests, [...new Set(tab.requests)]);
    assert.deepEqual(tab.problems, []);
  });

  for (const options of [{}, { dev: true }, { javascript: "bundle" }]) {
    it(`share modules with each other and with the page (${JSON.stringify(options)})`, async () => {
      const user = (name) =>
        logging(
          name,
          `import { users } from "../store.ts"; users.push("${name}");`,
        );
      await using s = await islandSite({
        "store.ts": "export const users: string[] = [];",
        "main.ts":
          'import { users } from "./store.ts"; users.push("page"); globalThis.users = users;',
        "islands/a.tsx": user("a"),
        "islands/b.tsx": user("b"),
      }, options);
      s.assertClean();
      await using tab = await open(
        s.darkroom,
        () =>
          s.darkroom.tags("main.ts", { nonce }) +
          s.darkroom.island("islands/a.tsx", {}, { nonce }) +
          s.darkroom.island("islands/b.tsx", {}, { nonce }),
      );
      await takeEvents(tab, 2);
      assert.deepEqual(await tab.evaluate("users.sort()"), ["a", "b", "page"]);
      assert.deepEqual(tab.problems, []);
    });
  }

  for (const javascript of ["concat", "iife", "importmap"]) {
    it(`are modules under javascript: "${javascript}" too`, async () => {
      await using s = await islandSite({
        "main.js": "globalThis.hasRun = true;",
      }, { javascript, entries: "main.js" });
      s.assertClean();
      await using tab = await open(
        s.darkroom,
        () =>
          s.darkroom.tags("main.js", { nonce }) +
          s.darkroom.island(COUNTER, {}, { nonce }),
      );
      assert.deepEqual(await takeEvents(tab, 1), ["mount counter"]);
      assert.equal(await tab.evaluate("hasRun"), true);
      assert.deepEqual(tab.problems, []);
    });
  }

  for (const dev of [false, true]) {
    it(`apply a stylesheet that they share once (dev: ${dev})`, async () => {
      await using s = await islandSite({
        "shared.css": ".shared { color: rgb(1, 1, 1) }",
        "a.css": ".a { color: rgb(2, 2, 2) }",
        "islands/a.tsx": logging(
          "a",
          'import "../shared.css"; import "../a.css";',
        ),
        "islands/b.tsx": logging("b", 'import "../shared.css";'),
      }, { dev });
      await using tab = await open(
        s.darkroom,
        () =>
          s.darkroom.island("islands/a.tsx", {}, { nonce }) +
          s.darkroom.island("islands/b.tsx", {}, { nonce }),
      );
      const hasColor = (name, value) =>
        tab.until(
          `getComputedStyle(document.querySelector(".${name}")).color === "${value}"`,
        );
      await hasColor("a", "rgb(2, 2, 2)");
      await hasColor("b", "rgb(1, 1, 1)");

      await tab.evaluate("document.querySelector('slot').remove()");
      await hasColor("b", "rgb(1, 1, 1)");
      assert.deepEqual(tab.problems, []);
    });
  }

  for (const dev of [false, true]) {
    it(`leave the page's overrides of a stylesheet in force (dev: ${dev})`, async () => {
      await using s = await islandSite({
        "shared.css": ".shared { color: rgb(1, 1, 1); order: 1 }",
        "over.css": ".shared { color: rgb(2, 2, 2) }",
        "main.ts": 'import "./shared.css"; import "./over.css";',
        "islands/a.tsx": logging("a", 'import "../shared.css";'),
      }, { dev });
      await using tab = await open(
        s.darkroom,
        () =>
          s.darkroom.tags("main.ts", { nonce }) +
          s.darkroom.island("islands/a.tsx", {}, { nonce }),
      );
      const has = (property, value) =>
        tab.until(
          `getComputedStyle(document.querySelector(".a")).${property} === "${value}"`,
        );
      await has("color", "rgb(2, 2, 2)");
      if (!dev) return;

      const before = s.url("shared.css");
      s.write({ "shared.css": ".shared { color: rgb(1, 1, 1); order: 2 }" });
      await has("order", "2");
      await tab.until(`!document.querySelector('link[href="${before}"]')`);
      await has("color", "rgb(2, 2, 2)");
    });
  }

  it("have the styles of styled-components, whichever were rendered before", async () => {
    const styled = (color) =>
      `import styled from "styled-components"; export default styled.p\`color: ${color}\`;`;
    await using s = await islandSite({
      ...packages("styled-components"),
      "islands/First.tsx": styled("rgb(1, 1, 1)"),
      "Text.ts": styled("rgb(2, 2, 2)"),
      "islands/Second.tsx":
        'import Text from "../Text.ts"; export default () => <Text />;',
    });
    s.darkroom.island("islands/First.tsx");
    await using tab = await visit(
      withPage(s.darkroom, () => s.darkroom.island("islands/Second.tsx")),
    );
    await tab.until(
      'getComputedStyle(document.querySelector("p")).color === "rgb(2, 2, 2)"',
    );
    assert.match(s.darkroom.island(COUNTER), /data-hydrate/);
    assert.deepEqual(tab.problems, []);
  });

  it("load a lazy component in the browser, behind its fallback", async () => {
    await using s = await islandSite({
      "Chart.tsx": logging("chart", "document.title = 'loaded';"),
      "islands/Lazy.tsx": `import { lazy, Suspense } from "react";
        const Chart = lazy(() => import("../Chart.tsx"));
        export default () => <Suspense fallback={<i>waiting</i>}><Chart /></Suspense>;`,
    });
    const render = () => s.darkroom.island("islands/Lazy.tsx", {}, { nonce });
    assert.match(render(), /waiting/);
    await using tab = await open(s.darkroom, render);
    assert.deepEqual(await takeEvents(tab, 1), ["chart"]);
    assert.match(render(), /waiting/);
    assert.deepEqual(tab.problems, []);
  });

  for (const framework of Object.keys(FRAMEWORKS)) {
    for (const dev of [false, true]) {
      it(`keep working while a rebuild has broken one (${framework}, dev: ${dev})`, async () => {
        const OTHER = "islands/Other.tsx";
        await using s = await islandSite({}, { framework, dev });
        const render = (path, name) =>
          s.darkroom.island(path, { name }, { nonce });

        // The chunks differ with the broken one left out.
        await s.edit({ [COUNTER]: "export default <" });
        await using alone = await open(s.darkroom, () => render(COUNTER, "a"));
        assert.deepEqual(await takeEvents(alone, 1), ["mount a"]);
        assert.deepEqual(alone.problems, []);

        await s.edit({
          [OTHER]: `import { createContext } from "${framework}";
            globalThis.context = createContext();
            ${counter(framework)}`,
        });
        await using both = await open(
          s.darkroom,
          () => render(COUNTER, "a") + render(OTHER, "b"),
        );
        assert.deepEqual(await takeEvents(both, 2), ["mount a", "mount b"]);
        assert.deepEqual(both.problems, []);
      });
    }
  }

  it("load from a CDN", async () => {
    let s;
    await using cdn = serve((request) => s.darkroom.handler(request));
    await using built = s = await islandSite({}, { hosts: cdn.origin });
    await using tab = await visit(
      withPage(built.darkroom, () => built.darkroom.island(COUNTER)),
    );
    assert.deepEqual(await takeEvents(tab, 1), ["mount counter"]);
    assert.deepEqual(
      tab.requests.filter((url) => /^\/.*\.(?:js|css)$/.test(url)),
      [],
    );
    assert.deepEqual(tab.problems, []);
  });

  it("do not run a module whose bytes have changed", async () => {
    await using s = await islandSite();
    const page = withPage(s.darkroom, () => s.darkroom.island(COUNTER));
    await using tab = await visit((request) =>
      request.url.endsWith(s.url(COUNTER))
        ? new Response("globalThis.isTampered = true", {
          headers: { "content-type": "text/javascript" },
        })
        : page(request)
    );
    const failure = /Failed to fetch dynamically imported module/;
    await eventuallyLogged(tab, failure);
    assert.equal(await tab.evaluate("globalThis.isTampered"), undefined);
  });

  it("load nothing from elsewhere for HTML that was injected", async () => {
    await using s = await islandSite();
    const asked = [];
    await using other = serve(({ url }) =>
      new Response(String(asked.push(url)))
    );
    await using tab = await open(
      s.darkroom,
      () =>
        s.darkroom.island(COUNTER, {}, { nonce })
          .replace(s.url(COUNTER), `${other.origin}/x.js`),
    );
    await eventuallyLogged(tab, /An island cannot load/);
    assert.deepEqual(asked, []);
  });

  it("say so where the parser has taken them apart", async () => {
    await using s = await islandSite({ "islands/Block.tsx": logging("block") });
    await using tab = await open(
      s.darkroom,
      () => `<p>${s.darkroom.island("islands/Block.tsx", {}, { nonce })}</p>`,
    );
    await eventuallyLogged(tab, /cannot stand in its parent/);
    assert.deepEqual(
      tab.requests.map(masked).filter((url) => /Block/.test(url)),
      [],
    );
  });
});

function eventuallyLogged(tab, pattern) {
  return eventually(
    () => tab.problems.some((text) => pattern.test(text)),
    pattern,
  );
}
