// The oracle is the `ejs` package.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import ejs from "ejs";
import { originOf } from "../support/maps.ts";
import { lineOf, resultOf, site } from "../support/site.ts";

const DATA = {
  name: `<a href="x">&'`,
  items: [1, 2],
  nothing: null,
  data: 5,
  twice: (n) => n * 2,
};
const TEMPLATES = [
  "<p><%= name %> <%- name %> <%= nothing %><%= locals.absent %><%= data; %></p>",
  "<% for (const name of items) { -%>\n<%= twice(name) // note\n%>\n<% } %>",
  "  <%_ if (typeof absent === 'undefined') { _%>  \nyes\n<%_ } else { _%>\nno<% } %>",
  "<%# note %><%% literal %%> `${a}` \\n \u2028 </script>",
  "<% items.forEach(function (n) { %><%= JSON.stringify({ n, data }) %><% })\ndata++\ntwice(1) %><%= data + new Date(0).getTime() %>",
  "<% var data = data || 1, absent = absent || 2 %><%= data %><%= absent %>",
  "",
];

describe("an EJS template", () => {
  it("is a function that renders as the ejs package does", async () => {
    for (const template of TEMPLATES) {
      await using s = await site({
        "t.jst.ejs": template,
        "main.js": 'import t from "./t.jst.ejs"; globalThis.result = t',
      }, { javascript: "iife" });
      assert.equal(resultOf(s, "main.js")(DATA), ejs.render(template, DATA));
    }
  });

  it("joins JST in concat mode, and throws for a name that is nowhere", async () => {
    await using s = await site({
      "views/t.jst.ejs": "<%= name %>",
      "main.js":
        'import "./views/t.jst.ejs"; globalThis.result = globalThis.JST["views/t"]',
    });
    assert.equal(resultOf(s, "main.js")({ name: "<" }), "&lt;");
    await s.edit({ "views/t.jst.ejs": "<%= nmae %>" });
    assert.throws(() => resultOf(s, "main.js")({}), ReferenceError);
  });

  it("reports and maps at its own lines", async () => {
    await using s = await site({
      "a.jst.ejs": "\n<%= a",
      "b.jst.ejs": "\n\n<% let = = 1 %>",
      "c.jst.ejs": "x\n<%= 1234 %>",
    }, { sourceMaps: true });
    assert.deepEqual(s.darkroom.errors.map(lineOf), [
      "/a.jst.ejs:2",
      "/b.jst.ejs:3",
    ]);
    assert.equal(await originOf(s, "c.jst.ejs", "1234"), "/c.jst.ejs:2:4");
  });
});
