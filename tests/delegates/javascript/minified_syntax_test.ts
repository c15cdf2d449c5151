// What docs/minifying.md says about the syntax of minified scripts.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import * as acorn from "acorn";
import { ROOT, site } from "../../support/site.ts";

const ES5 = String.raw`
  function f(a, b, c) {
    if (a !== null && a !== undefined) a.b();
    if (b == null) b = 1;
    if (!c.d) c.d = a == null ? b : a;
    try { g("a\nb", Math.pow(a, 2)) } catch (error) {}
  }`;

/** The oldest edition of the standard in which `code` is valid. */
function editionOf(code) {
  const editions = [5, 2015, 2016, 2017, 2018, 2019, 2020, 2021, "latest"];
  return editions.find((ecmaVersion) => {
    try {
      return acorn.parse(code, { ecmaVersion });
    } catch {
      return false;
    }
  });
}

async function minified(code, options = {}) {
  await using s = await site({ "a.js": code }, { minify: true, ...options });
  return s.text("a.js");
}

describe("a minified script", () => {
  it("may gain syntax up to ES2021", async () => {
    const code = await minified(ES5);
    for (const syntax of ["`", "**", "catch{", "?.", "??", "??=", "||="]) {
      assert.ok(code.includes(syntax), `${syntax} in ${code}`);
    }
    assert.deepEqual([editionOf(ES5), editionOf(code)], [5, 2021]);
  });

  it("gains nothing newer in real code", async () => {
    for (const path of ["jquery/dist/jquery.js", "acorn/dist/acorn.js"]) {
      const code = fs.readFileSync(join(ROOT, "node_modules", path), "utf8");
      assert.ok(editionOf(await minified(code)) <= 2021, path);
    }
  });

  it("gains nothing that the targets lack", async () => {
    for (const year of [2015, 2019, 2020]) {
      const code = await minified(ES5, { targets: `es${year}` });
      assert.equal(editionOf(code), year);
    }
  });
});
