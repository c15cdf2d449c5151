// The scanner has no public face of its own, so this one test reaches inside.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { describe, it } from "node:test";
import * as acorn from "acorn";
import { analyze } from "eslint-scope";
import { parse } from "../../../src/delegates/javascript/syntax/parse.ts";
import { slowTest } from "../../support/quick.ts";
import { ROOT } from "../../support/site.ts";

/** Every file takes a minute; `SCAN_ALL=1` asks for that. */
const STRIDE = process.env.SCAN_ALL ? 1 : 12;

function oracle(text) {
  for (const sourceType of ["module", "script"]) {
    try {
      return acorn.parse(text, {
        ecmaVersion: "latest",
        sourceType,
        ranges: true,
      });
    } catch {
      continue;
    }
  }
}

function expectations(program) {
  const found = { links: [], dynamic: [], metas: [], uses: [] };
  for (const stack = [program]; stack.length > 0;) {
    const node = stack.pop();
    if (node.type === "ImportExpression") found.dynamic.push(node.start);
    else if (node.type === "MetaProperty" && node.meta.name === "import") {
      found.metas.push(node.start);
    } else if (node.source) found.links.push(node.source.start);
    for (const value of Object.values(node).flat()) {
      if (value?.type) stack.push(value);
    }
  }
  if (program.sourceType === "script") return found;
  const listed = new Set(
    program.body.flatMap((s) => s.specifiers ?? []).map((s) => s.local?.start),
  );
  const scopes = analyze(program, {
    ecmaVersion: 2026,
    sourceType: "module",
    ignoreEval: true,
    fallback: "iteration",
  });
  for (const { defs, references } of scopes.acquire(program, true).variables) {
    if (defs[0].type !== "ImportBinding") continue;
    for (const { identifier } of references) {
      if (!listed.has(identifier.start)) found.uses.push(identifier.start);
    }
  }
  return found;
}

describe("the JavaScript scanner", () => {
  slowTest("agrees with acorn on the installed packages", () => {
    const root = join(ROOT, "node_modules");
    const names = fs.readdirSync(root, { recursive: true })
      .filter((name) =>
        /\.[cm]?js$/.test(name) && fs.statSync(join(root, name)).isFile()
      )
      .sort().filter((_, index) => index % STRIDE === 0);
    let useCount = 0;
    for (const name of names) {
      const text = fs.readFileSync(join(root, name), "utf8");
      const program = oracle(text);
      if (!program) continue;
      const outline = parse(text, {
        isModule: program.sourceType === "module",
      });
      const isImport = ({ name }) =>
        outline.declarations.get(name)?.kind === "import";
      const actual = {
        links: outline.links.map(({ specifier }) => specifier.start),
        dynamic: outline.dynamicImports.map(({ start }) => start),
        metas: outline.metas.map(({ start }) => start),
        uses: outline.uses.filter(isImport).map(({ start }) => start),
      };
      for (const [kind, offsets] of Object.entries(expectations(program))) {
        assert.deepEqual([name, kind, actual[kind].sort()], [
          name,
          kind,
          offsets.sort(),
        ]);
      }
      useCount += actual.uses.length;
    }
    assert.ok(useCount > 500);
  });

  it("takes a loop's variable named async for no function or call", () => {
    for (const items of ["(items)", "function* () {}()"]) {
      const text = `for await (async of ${items});`;
      const { uses } = parse(text, { isModule: true, watch: ["async"] });
      assert.deepEqual(uses.map(({ role }) => role), ["write"]);
    }
  });
});
