import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { describeInBrowser, withPage } from "../support/browser.ts";
import { originOf } from "../support/maps.ts";
import { lineOf, masked, PNG, site } from "../support/site.ts";

/** The calls that the script form of a template makes; `)` is a `close`. */
async function callsOf(template, context = {}, files = {}) {
  await using s = await site({ "t.htx": template, ...files });
  assert.deepEqual(s.darkroom.errors, []);
  const calls = [];
  class Renderer {
    node = (...args) => calls.push(args);
    close = () => calls.push(")");
  }
  const scope = { HTX: { Renderer } };
  new Function("globalThis", s.text("t.htx"))(scope);
  new scope["/t.htx"](context).render();
  return calls;
}

describe("the HTX compiler", () => {
  it("numbers and flags its calls as the runtime expects", async () => {
    const template =
      '<ol>for (const t of this.tasks) {<li htx-key="${t.id}">${t.label}</li>}<hr></ol>';
    assert.deepEqual(
      await callsOf(template, { tasks: [{ id: 7, label: "a" }] }),
      [
        ["ol", 9],
        ["li", 7, 17],
        ["a", 24],
        ")",
        ["hr", 35],
        ")",
      ],
    );
  });

  it("tells statements from text, and lays text out", async () => {
    for (
      const [text, expected] of Object.entries({
        "this.n = 2": undefined,
        "String(1) // it's\n  this.n++": undefined,
        "go (1)": "go (1)",
        "++n": "++n",
        "a?.b()": "a?.b()",
        "it's a(b)": "it's a(b)",
        " ${this.n} ": 1,
        "${}": "",
        "${{ a: `}${'}'}` }.a}": "}}",
        "`f(x) ${this.n}`": "f(x) 1",
        "n is ${this.n}${}.": "n is 1.",
        "C:\\new `b` \\$5 \\`": "C:\\new `b` $5 `",
        "&lt;&#x41;&unknown; ${1 &lt; 2}": "<A&unknown; true",
        "\n  &nbsp;${this.n}\n": "\u00a01",
        " ": " ",
        "\n    one\n      two\n\n    three \n  ": "one\n  two\n\nthree ",
        "\n  `\n    a\n     b\n  `\n": "\na\n b\n",
        "a\r\n  <!-- note -->\r\n  b": "a\nb",
      })
    ) {
      const [, call] = await callsOf(`<p>${text}</p>`, { n: 1 });
      assert.deepEqual([text, call], [
        text,
        expected === undefined ? ")" : [expected, 16],
      ]);
    }
  });

  it("reads attributes, namespaces and special elements", async () => {
    const svg = "http://www.w3.org/2000/svg";
    assert.deepEqual(
      await callsOf(
        `<template><DIV hidden Checked title="it's \${1}" class="\${[1]}"><svg VIEWBOX=0><clippath/></svg>` +
          '<htx-content htx-key="k">f(x)</htx-content><li>a<li/><source>\n</div></template>',
      ),
      [
        [
          "div",
          "hidden",
          "",
          "checked",
          "checked",
          "title",
          "it's 1",
          "class",
          [1],
          9,
        ],
        ["svg", "xmlns", svg, "viewBox", "0", 21],
        ["clipPath", 31],
        ")",
        ["f(x)", "k", 32],
        ["li", 41],
        ["a", 48],
        ")",
        ["li", 59],
        ["source", 67],
        ")",
      ],
    );
  });

  it("resolves references as HTML does, but not what is computed", async () => {
    const calls = await callsOf(
      '<p><img src="p.png"><img src="${this.src}" srcset="${1, 2}"><img src="i.svg?asset-content=displace"></p>',
      { src: "x" },
      { "p.png": PNG, "i.svg": '<svg id="i"/>' },
    );
    assert.deepEqual(
      calls.slice(1, 4).map((call) => masked(call.slice(0, 5).join())),
      [
        "img,src,/p-H.png,19",
        "img,src,x,srcset,2",
        "svg,xmlns,http://www.w3.org/2000/svg,id,i",
      ],
    );
  });

  it("reports and maps at the template's own lines", async () => {
    const broken = [
      "<p></p>\ntext",
      "<p></p>\n<p></p>",
      "<p>\n<htx-content><b></b></htx-content></p>",
      '<p>\n<htx-content id="a"></htx-content></p>',
      "<p>\n<script>a</script></p>",
      "<p>\n<?php ?></p>",
      "<p>\n${1 +}</p>",
      "<p>\nif (a <b) {",
      "<p>\nif (a) {</p>",
    ];
    await using s = await site({
      ...Object.fromEntries(
        broken.map((text, index) => [`${index}.htx`, text]),
      ),
      "empty.htx": "<!-- -->",
      "good.htx": "<p>\n  a &amp; b\n  c ${marker}\n</p>",
    }, { sourceMaps: true });
    assert.deepEqual(s.darkroom.errors.map(lineOf), [
      ...broken.map((_, index) => `/${index}.htx:2`),
      "/empty.htx:1",
    ]);
    assert.equal(await originOf(s, "good.htx", "marker"), "/good.htx:3:6");
  });

  it("supplies a runtime only when it is used and none is there", async () => {
    await using s = await site({ "a.js": "" }, { javascript: "importmap" });
    assert.equal(s.get("/htx/htx.js").status, 404);
    await s.edit({ "t.htx": "<p/>" });
    assert.match(s.text("htx/htx.js"), /class Renderer/);
    await s.edit({ "htx/htx.js": "// mine" });
    assert.equal(s.text("htx/htx.js"), "// mine");
  });
});

const SCENARIO = `
  const log = [];
  class Child extends HTX.Component { didRender(initial) { log.push("child " + initial) } }
  class List extends HTX.Component {
    items = [0, 1, 2]; on = true; child = new Child(ChildTemplate);
    didRender(initial) { log.push("list " + initial + " " + this.node.isConnected) }
  }
  const list = new List(ListTemplate);
  try { list.render() } catch (thrown) { log.push(typeof thrown) }
  list.mount(document.body, "prepend");
  const [before, first] = [[...list.node.querySelectorAll("li")], list.node.outerHTML];
  before[2].querySelector("input").focus();
  Object.assign(list, { items: [2, 3, 0], on: false }).render();
  const after = [...list.node.querySelectorAll("li")];
  globalThis.result = { log, first, second: list.node.outerHTML, moved: after.map((li) => before.indexOf(li)),
    focused: after[0].contains(document.activeElement), values: after.map((li) => li.firstChild.value),
    namespace: list.node.querySelector("g").namespaceURI };`;

describeInBrowser("an HTX component", (visit) => {
  for (const javascript of ["concat", "iife", "importmap", "bundle"]) {
    it(`renders again, and moves keyed nodes, in ${javascript} mode`, async () => {
      const imports = javascript === "concat"
        ? `import "/htx/htx.js"; import "./list.htx"; import "./child.htx";
          const ListTemplate = globalThis["/list.htx"], ChildTemplate = globalThis["/child.htx"];`
        : `import * as HTX from "/htx/htx.js"; import { Template as ListTemplate } from "./list.htx";
          import { Template as ChildTemplate } from "./child.htx";`;
      await using s = await site({
        "main.js": imports + SCENARIO,
        "child.htx": "<svg><g/></svg>",
        "list.htx":
          `<ul class="\${[this.on && 'on']}" hidden="\${!this.on && null}">
          if (this.on) {<b>\${"&lt;on>"}</b>}
          for (const n of this.items) {<li htx-key="\${n}"><input value="\${n}"></li>}
          <htx-content>\${this.child}</htx-content>
        </ul>`,
      }, { javascript, entries: "main.js" });
      s.assertClean();
      await using tab = await visit(
        withPage(s.darkroom, () => `<body>${s.darkroom.tags("main.js")}`),
      );
      const rest = `${
        "<li><input></li>".repeat(3)
      }<svg xmlns="http://www.w3.org/2000/svg"><g></g></svg></ul>`;
      assert.deepEqual(await tab.until("globalThis.result"), {
        log: [
          "string",
          "child true",
          "list true true",
          "child false",
          "list false true",
        ],
        first: `<ul class="on"><b>&lt;on&gt;</b>${rest}`,
        second: `<ul>${rest}`,
        moved: [2, -1, 0],
        focused: true,
        values: ["2", "3", "0"],
        namespace: "http://www.w3.org/2000/svg",
      });
    });
  }
});
