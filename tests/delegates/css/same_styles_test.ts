// The oracle is Chromium: it computes the same styles before and after.
// `FUZZ_ROUNDS=60` makes a long run of it.
import assert from "node:assert/strict";
import process from "node:process";
import { it } from "node:test";
import { describeInBrowser } from "../../support/browser.ts";
import { range } from "../../support/random.ts";
import { site } from "../../support/site.ts";
import { STYLESHEETS } from "../../support/stylesheets.ts";
import {
  AWKWARD,
  damaged,
  MERGING_FAULTS,
  nestedRules,
  relatedPair,
} from "./cases.ts";
import { compareOnPage, compareRules } from "./oracle.ts";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 3);
const OLD = ["safari10", "chrome60", "firefox60"];
const BUILDS = {
  "minified": { minify: true },
  "lowered for old browsers, and minified": { targets: OLD, minify: true },
  "lowered for recent browsers": { targets: ["safari15", "chrome100"] },
};
const LIGHTNING = { minify: { css: { errorRecovery: true } } };

const blankPage = () =>
  new Response("<!doctype html><body>", {
    headers: { "content-type": "text/html" },
  });

/** What is served for each of `sheets`. */
async function build(sheets, options) {
  await using s = await site(
    Object.fromEntries(sheets.map((css, index) => [`${index}.css`, css])),
    options,
  );
  return sheets.map((_, index) => s.text(`${index}.css`));
}

describeInBrowser("a stylesheet", (visit) => {
  async function differencesIn(sheets, options) {
    // Bundling alone closes what a stylesheet leaves open.
    const plain = await build(sheets, {});
    const built = await build(sheets, options);
    await using tab = await visit(blankPage);
    const pairs = plain.map((css, index) => [css, built[index]]);
    const found = await tab.evaluate(compareOnPage, pairs);
    return found.flatMap((text, index) =>
      text ? [[text, ...pairs[index]]] : []
    );
  }

  async function compareEveryRule(sheets, options) {
    const built = await build(sheets, options);
    await using tab = await visit(blankPage);
    const results = [];
    for (const [index, css] of sheets.entries()) {
      results.push(await tab.evaluate(compareRules, [css, built[index]]));
    }
    return results;
  }

  for (const [title, options] of Object.entries(BUILDS)) {
    it(`keeps the styles of written and seeded cases, ${title}`, async () => {
      const sheets = [
        ...MERGING_FAULTS,
        ...AWKWARD,
        ...range(50 * ROUNDS).map(relatedPair),
        ...range(15 * ROUNDS).map(nestedRules),
        ...range(30 * ROUNDS).map(damaged),
      ];
      assert.deepEqual(await differencesIn(sheets, options), []);
    });

    it(`keeps every rule of real stylesheets, ${title}`, async () => {
      const sheets = Object.values(STYLESHEETS);
      for (const result of await compareEveryRule(sheets, options)) {
        assert.deepEqual(result.differences.slice(0, 5), []);
        assert.equal(result.counts[1], result.counts[0]);
        assert.ok(result.counts[0] > 300);
      }
    });
  }

  it("is seen to change when Lightning CSS minifies it", async () => {
    const faults = await differencesIn(MERGING_FAULTS, LIGHTNING);
    assert.equal(faults.length, MERGING_FAULTS.length);
    const seeded = await differencesIn(range(100).map(relatedPair), LIGHTNING);
    assert.notEqual(seeded.length, 0);
    const [real] = await compareEveryRule([STYLESHEETS.Pico], LIGHTNING);
    assert.notEqual(real.differences.length, 0);
  });
});
