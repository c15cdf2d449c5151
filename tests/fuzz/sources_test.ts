import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { range } from "../support/random.ts";
import { site } from "../support/site.ts";
import { NEIGHBOURS, SUBJECTS } from "./corpus.ts";
import { assertClearErrors, parses } from "./oracles.ts";
import { eachRound } from "./rounds.ts";

const MODES = ["iife", "importmap", "concat", "auto"];
const FILES_IN_A_ROUND = 20;

function inputsOf(subject, { r, spoil, isStretched }) {
  const { extension, samples, accepts = () => true } = subject;
  const { count = FILES_IN_A_ROUND } = subject;
  return Object.fromEntries(
    range(isStretched ? count / 4 : count)
      .map((n) => [`${n}.${extension}`, spoil(r, r.pick(samples))])
      .filter(([, text]) => accepts(text)),
  );
}

/** A script for each of the files that are never entries themselves. */
function importersOf(inputs) {
  return Object.fromEntries(
    Object.keys(inputs).map((
      name,
    ) => [`${name}.entry.js`, `import "./${name}"`]),
  );
}

/** A script that parses is not refused for its syntax, and its output parses. */
function assertSoundScripts(s, inputs) {
  for (const [name, text] of Object.entries(inputs)) {
    if (!name.endsWith(".js") || !parses(text)) continue;
    const { errors, text: built } = s.asset(name);
    const isRefused = errors.some(({ path, reason }) =>
      path === `/${name}` && /^(Unexpected|Unterminated)/.test(reason)
    );
    assert.ok(
      !isRefused,
      `Refused a script that parses: ${JSON.stringify(text)}`,
    );
    assert.ok(
      errors.length > 0 || parses(built),
      `Built a script that does not parse: ${JSON.stringify(text)}`,
    );
  }
}

describe("a build ends, with only clear errors, on mutated", () => {
  for (const [name, subject] of Object.entries(SUBJECTS)) {
    it(name, () =>
      eachRound(async (round) => {
        const inputs = inputsOf(subject, round);
        const importers = subject.isImported && importersOf(inputs);
        await using s = await site(
          { ...NEIGHBOURS, ...subject.files, ...inputs, ...importers },
          {
            javascript: MODES[round.seed % MODES.length],
            entries: /^\/\d/,
            sourceMaps: true,
            ...subject.options,
          },
        );
        assertClearErrors(s.darkroom, inputs);
        assertSoundScripts(s, inputs);
      }));
  }
});
