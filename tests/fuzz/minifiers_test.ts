import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { range } from "../support/random.ts";
import { site } from "../support/site.ts";
import { IMAGES, MODERN_STYLESHEETS, PAGES_TO_MINIFY } from "./corpus.ts";
import { assertClearErrors, cssTokens, htmlTree, xmlTree } from "./oracles.ts";
import { eachRound } from "./rounds.ts";

const LANGUAGES = {
  css: { samples: MODERN_STYLESHEETS, meaningOf: cssTokens },
  html: { samples: PAGES_TO_MINIFY, meaningOf: htmlTree },
  svg: { samples: IMAGES, meaningOf: xmlTree },
};

/** The text of each input that builds, by its name. */
async function build(inputs, minify) {
  await using s = await site(inputs, { minify });
  assertClearErrors(s.darkroom, inputs);
  return Object.fromEntries(
    Object.keys(inputs).filter((name) => s.asset(name).errors.length === 0)
      .map((name) => [name, s.text(name)]),
  );
}

describe("minifying keeps the meaning of mutated", () => {
  for (const [language, { samples, meaningOf }] of Object.entries(LANGUAGES)) {
    it(language, () =>
      eachRound(async ({ r, spoil, isStretched }) => {
        const inputs = Object.fromEntries(
          range(isStretched ? 5 : 20)
            .map((n) => [`${n}.${language}`, spoil(r, r.pick(samples))]),
        );
        const minified = await build(inputs, { [language]: true });
        // The parsers that judge are slow on deep nesting.
        if (isStretched) return;

        for (const [name, text] of Object.entries(await build(inputs, false))) {
          const meaning = meaningOf(text);
          if (meaning === undefined) continue;
          assert.deepEqual(
            meaningOf(minified[name]),
            meaning,
            `Changed ${JSON.stringify(text)}\nto ${
              JSON.stringify(minified[name])
            }`,
          );
        }
      }));
  }
});
