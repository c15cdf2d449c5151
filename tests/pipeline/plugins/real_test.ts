// Plugins as they come from npm.
import assert from "node:assert/strict";
import { it } from "node:test";
import mdx from "@mdx-js/rollup";
import babel from "@rolldown/plugin-babel";
import yaml from "@rollup/plugin-yaml";
import icons from "unplugin-icons/rolldown";
import { openSite } from "../../dev/hot/support.ts";
import { describeInBrowser, pageFor, seenOn } from "../../support/browser.ts";
import { lineOf, packages, ROOT, site } from "../../support/site.ts";

const REACT = {
  ...packages("react", "react-dom", "react-refresh"),
  "main.jsx":
    `import { createRoot } from "react-dom/client"; import Post from "./post.mdx";
    createRoot(document.body.appendChild(document.createElement("main"))).render(<Post />);`,
  "Counter.jsx": `import { useState } from "react";
    export function Counter() { const [n, set] = useState(0); return <button onClick={() => set(n + 1)}>{n}</button>; }`,
  "site.yaml": "name: Baryta",
  "post.mdx":
    `import { Counter } from "./Counter"\nimport { name } from "./site.yaml"\n\n# On {name}\n\n<Counter />`,
};
const MAIN = 'document.querySelector("main")?.textContent';

describeInBrowser("the plugin for", (visit) => {
  for (const options of [{ dev: true }, { minify: true }]) {
    const how = JSON.stringify(options);

    it(`MDX and that for YAML work with ${how}`, async () => {
      await using s = await site(
        { ...REACT, "index.html": pageFor("main.jsx") },
        { ...options, plugins: [mdx(), yaml()] },
      );
      s.assertClean();
      assert.equal(await seenOn(visit, s, { until: MAIN }), "On Baryta\n0");
    });

    it(`Babel compiles Solid with ${how}`, async () => {
      await using s = await site({
        ...packages("solid-js"),
        "index.html": pageFor("main.tsx"),
        "main.tsx":
          `import { createSignal } from "solid-js"; import { render } from "solid-js/web";
          const [n, set] = createSignal<number>(1);
          render(() => <main>{n()} prints</main>, document.body); set(2);`,
      }, { ...options, plugins: [babel({ presets: ["solid"], cwd: ROOT })] });
      s.assertClean();
      assert.equal(await seenOn(visit, s, { until: MAIN }), "2 prints");
    });

    for (
      const [compiler, library, mount] of [
        [
          "vue3",
          "vue",
          'import { createApp } from "vue"; createApp(Icon).mount("p");',
        ],
        [
          "svelte",
          "svelte",
          'import { mount } from "svelte"; mount(Icon, { target: document.body });',
        ],
      ]
    ) {
      it(`icons gives components for ${library} with ${how}`, async () => {
        await using s = await site({
          ...packages(library),
          "index.html": pageFor(),
          "main.js":
            `import Icon from "~icons/lucide/camera"; import raw from "~icons/lucide/sun?raw"; ${mount}
            document.body.insertAdjacentHTML("beforeend", raw);`,
        }, {
          ...options,
          plugins: [icons({ compiler, collectionsNodeResolvePath: ROOT })],
        });
        s.assertClean();
        const until = 'document.querySelectorAll("svg circle").length';
        assert.equal(await seenOn(visit, s, { until }), 2);
      });
    }
  }

  it("MDX and that for YAML update a page in place", async () => {
    await using page = await openSite(visit, REACT, {
      load: ["main.jsx"],
      plugins: [mdx(), yaml()],
    });
    await page.tab.page.click("button");
    await page.shows(
      { "post.mdx": REACT["post.mdx"].replace("# On", "# Of") },
      `${MAIN}.startsWith("Of Baryta")`,
    );
    await page.shows(
      { "site.yaml": "name: Matte" },
      `${MAIN}.startsWith("Of Matte")`,
    );
  });

  for (
    const [name, content, plugin] of [
      ["a.mdx", "# Title\n\n<Open a=", mdx],
      ["a.yaml", "a: 1\nb: 2\nb: 3", yaml],
      [
        "a.jsx",
        "\n\nconst a = <p></b>;",
        () => babel({ presets: ["solid"], cwd: ROOT }),
      ],
    ]
  ) {
    it(`${name} has its errors at their place`, async () => {
      await using s = await site({
        "main.js": `import "./${name}";`,
        [name]: content,
      }, { plugins: [plugin()] });
      assert.equal(lineOf(s.error()), `/${name}:3`);
    });
  }
});
