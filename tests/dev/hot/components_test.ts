import assert from "node:assert/strict";
import { it } from "node:test";
import { describeInBrowser } from "../../support/browser.ts";
import {
  folder,
  inFolder,
  IS_DENO,
  npmPackage,
  packages,
  quietly,
} from "../../support/site.ts";
import { openSite } from "./support.ts";

const FRAMEWORKS = {
  react: {
    hooks: "react",
    mount:
      'import { createRoot } from "react-dom/client"; const mount = (app) => createRoot(root).render(app);',
    installs: ["react", "react-dom"],
    refresh: ["react-refresh"],
  },
  preact: {
    hooks: "preact/hooks",
    mount:
      'import { render } from "preact"; const mount = (app) => render(app, root);',
    installs: ["preact"],
    refresh: ["@prefresh/core", "@prefresh/utils"],
  },
};
const says = (text) => `root.textContent === ${JSON.stringify(text)}`;

describeInBrowser("components", (visit) => {
  function openApp(jsx, files, { installs, ...options } = {}) {
    const framework = FRAMEWORKS[jsx];
    return openSite(visit, {
      "main.js": 'import "./mount.tsx"',
      "mount.tsx":
        `${framework.mount} import App from "./App.tsx"; mount(<App />)`,
      "App.tsx":
        'import { Counter } from "./Counter.tsx"; export default function App() { return <Counter /> }',
      ...packages(...installs ?? [...framework.installs, ...framework.refresh]),
      ...files,
    }, { jsx, body: '<div id="root"></div>', ...options });
  }
  async function click(page, expected) {
    await page.tab.page.click("button");
    await page.tab.until(says(expected));
  }
  const counterFor = (jsx) => (label, { top = "", inside = "" } = {}) =>
    `import { useState } from "${FRAMEWORKS[jsx].hooks}"; ${top}
    export function Counter() {
      const [count, setCount] = useState(0); ${inside}
      return <button onClick={() => setCount(count + 1)}>${label} {count}</button>;
    }`;

  for (
    const [jsx, javascript] of [["react", "auto"], ["react", "bundle"], [
      "preact",
      "auto",
    ], ["preact", "iife"]]
  ) {
    const counter = counterFor(jsx);
    it(`keep their state until their hooks change: ${jsx}, ${javascript}`, async () => {
      await using page = await openApp(jsx, {
        "Counter.tsx": counter("one"),
        "label.ts": 'export const label = "three"',
      }, { javascript, isAsset: true, minify: javascript === "bundle" });
      await click(page, "one 1");
      await page.shows({ "Counter.tsx": counter("two") }, says("two 1"));
      const top = 'import { label } from "./label.ts";';
      await page.shows(
        { "Counter.tsx": counter("{label}", { top }) },
        says("three 1"),
      );
      await page.shows(
        { "label.ts": 'export const label = "four"' },
        says("four 1"),
      );
      await click(page, "four 2");
      await page.shows({
        "Counter.tsx": counter("five", { inside: "useState(1);" }),
      }, says("five 0"));
      assert.deepEqual(page.tab.problems, []);
    });
  }

  for (
    const [jsx, { hooks, installs, refresh }] of Object.entries(FRAMEWORKS)
  ) {
    const counter = counterFor(jsx);
    it(`follow a hook in a plain script, and an export that is no component: ${jsx}`, async () => {
      const hook = (step, more = "") =>
        `import { useState } from "${hooks}"; export function useCount() {
          ${more} const [n, set] = useState(0); return [n, () => set(n + ${step})] }`;
      const view = (unit) =>
        `import { useCount } from "./hook.js"; export const unit = "${unit}";
        export function Counter() { const [n, add] = useCount(); return <button onClick={add}>{n}</button> }`;
      await using page = await openApp(jsx, {
        "App.tsx":
          'import { Counter, unit } from "./Counter.tsx"; export default function App() { return <p><Counter />{unit}</p> }',
        "Counter.tsx": view("kg"),
        "hook.js": hook(1),
      });
      await click(page, "1kg");
      await page.s.edit({ "hook.js": hook(10) });
      await page.shows({ "Counter.tsx": view("lb") }, says("1lb"));
      await click(page, "11lb");
      await page.shows(
        { "hook.js": hook(1, 'useState("first");') },
        says("0lb"),
      );
    });

    it(`follow a context, and what is set on a component: ${jsx}`, async () => {
      const counter = (text) =>
        `import { createContext } from "${jsx}"; import { useContext } from "${hooks}";
        const Theme = createContext("none");
        function Inner() { return <i>{useContext(Theme)} ${text}</i> }
        export function Counter() { return <Theme.Provider value="given"><Inner /></Theme.Provider> }`;
      const card = (text) =>
        `export function Card() { return <p /> } Card.Head = () => <b>, ${text}</b>`;
      await using page = await openApp(jsx, {
        "App.tsx":
          `import { Counter } from "./Counter.tsx"; import { Card } from "./Card.tsx";
          export default function App() { return <p><Counter /><Card.Head /></p> }`,
        "Counter.tsx": counter("one"),
        "Card.tsx": card("head"),
      });
      await page.tab.until(says("given one, head"));
      await page.shows(
        { "Counter.tsx": counter("two") },
        says("given two, head"),
      );
      await page.shows({ "Card.tsx": card("top") }, says("given two, top"));
    });

    it(`show an error in rendering at its place, and recover: ${jsx}`, async () => {
      await using page = await openApp(jsx, { "Counter.tsx": counter("one") });
      await page.tab.until(says("one 0"));
      page.s.write({
        "Counter.tsx": counter("two", { inside: "\nmissing();" }),
      });
      assert.match(
        await page.overlay(),
        /\/Counter.tsx:4:1ReferenceError: missing/,
      );
      await page.shows({ "Counter.tsx": counter("three") }, says("three 0"));
      await page.noOverlay();
    });

    it(`reload without the library, which is named once: ${jsx}`, async () => {
      const lines = await quietly(async () => {
        // Packages are also looked for in the working directory.
        using elsewhere = folder();
        // Deno finds those of this repository anyway, unless empty ones hide them.
        const hidden = IS_DENO ? refresh : [];
        await using page = await inFolder(elsewhere.dir, () =>
          openApp(jsx, {
            "Counter.tsx": "export const Counter = 1",
            "App.tsx": "export default () => 0",
            ...Object.assign(
              {},
              ...hidden.map((name) => npmPackage(name, { exports: {} }, {})),
            ),
          }, { installs }));
        await page.reloads({
          "App.tsx": 'export { Counter as default } from "./Counter.tsx"',
          "Counter.tsx": counter("one"),
        });
        await page.reloads({ "Counter.tsx": counter("two") });
        await click(page, "two 1");

        for (const name of hidden) {
          page.s.write({ [`../node_modules/${name}`]: null });
        }
        await page.reloads(packages(...refresh));
        await click(page, "two 1");
        await page.shows({ "Counter.tsx": counter("three") }, says("three 1"));
      });
      assert.equal(lines.length, 1, lines.join("\n"));
      for (const name of refresh) {
        assert.match(lines[0], new RegExp(`add (npm:)?${name}`));
      }
    });
  }

  it("keep their state in memo, in a lazy chunk, and beside a new package", async () => {
    const counter = (label, top = "") =>
      counterFor("react")(label, {
        top: `import { memo } from "react"; ${top}`,
      })
        .replace("export function", "function") +
      "; export default memo(Counter)";
    await using page = await openApp("react", {
      "App.tsx":
        `import { lazy, Suspense } from "react"; const Counter = lazy(() => import("./Counter.tsx"));
        export default function App() { return <Suspense><Counter /></Suspense> }`,
      "Counter.tsx": counter("one"),
      ...packages("lucide-react"),
    });
    await click(page, "one 1");
    await page.shows({ "Counter.tsx": counter("two") }, says("two 1"));
    await page.shows(
      {
        "Counter.tsx": counter(
          "<Check />three",
          'import { Check } from "lucide-react";',
        ),
      },
      `${says("three 1")} && !!root.querySelector("svg.lucide-check")`,
    );
  });
});

describeInBrowser("an HTX template", (visit) => {
  const row = (tag) => `<${tag}>\${this.name}</${tag}>`;
  const list = (
    { top = "", button = '<button class="old" title="t">', root = "div" },
  ) =>
    `<${root} id="list">${top}<input>${button}\${this.count}</button><ul>
      for (const row of this.rows) {
        <htx-content htx-key="\${row.name}">\${row}</htx-content>
      }
    </ul></${root}>`;
  const FILES = {
    "main.js": `import { Component } from "/htx/htx.js";
      import { Template as List } from "./list.htx"; import { Template as Row } from "./row.htx";
      const rows = ["a", "b"].map((name) => Object.assign(new Component(Row), { name }));
      const list = Object.assign(new Component(List), { count: 0, rows, didRender(initial) {
        if (initial) this.node.querySelector("button").onclick = () => (this.count++, this.render());
      } });
      list.mount(); globalThis.component = list`,
    "list.htx": list({}),
    "row.htx": row("li"),
  };

  it("renders again for a component that only its node keeps", async () => {
    await using page = await openSite(visit, {
      "main.js":
        `import { Component } from "/htx/htx.js"; import { Template } from "./a.htx";
        new Component(Template).mount()`,
      "a.htx": '<b id="a">one</b>',
    });
    await page.tab.until("globalThis.a?.textContent === 'one'");
    await page.tab.page.requestGC();
    await page.shows(
      { "a.htx": '<b id="a">two</b>' },
      "a.textContent === 'two'",
    );
  });

  for (const javascript of ["auto", "iife"]) {
    it(`renders again in place, keeping the nodes that it still has: ${javascript}`, async () => {
      await using page = await openSite(visit, FILES, {
        javascript,
        body: "<body>",
      });
      const { tab } = page;
      await tab.page.click("button");
      await tab.page.fill("input", "typed");
      await page.shows(
        {
          "list.htx": list({
            top: "<h1>New</h1><b></b>",
            button: '<button class="new">',
          }),
        },
        `list.innerHTML === '<h1>New</h1><b></b><input><button class="new">1</button><ul><li>a</li><li>b</li></ul>'`,
      );
      assert.equal(await tab.evaluate("document.activeElement.value"), "typed");
      await tab.page.click("button");

      await page.shows(
        { "row.htx": row("dd") },
        "list.innerHTML.endsWith('2</button><ul><dd>a</dd><dd>b</dd></ul>')",
      );
      await page.shows(
        { "list.htx": list({ root: "main" }) },
        "list.localName === 'main' && component.node === list && list.textContent === '2ab'",
      );
      assert.deepEqual(tab.problems, []);
    });
  }
});
