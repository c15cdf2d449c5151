// `FUZZ_ROUNDS=1500` makes a long run, and `FUZZ_SEED=7` starts at that round.
import assert from "node:assert/strict";
import process from "node:process";
import { random, range } from "../support/random.ts";
import { mutate, stretch } from "./mutations.ts";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 3);
const FIRST_SEED = Number(process.env.FUZZ_SEED ?? 0);

/** Long enough that time which grows faster than the input stalls a long run. */
const STRETCHED_SIZE = 50_000;

/**
 * Plays every round, and only then fails, with the first failure of each kind.
 * `spoil` changes a text: by a few edits, or now and then by stretching.
 */
export async function eachRound(play) {
  const failures = new Map();
  for (const seed of range(ROUNDS).map((n) => FIRST_SEED + n)) {
    const isStretched = seed % 25 === 24;
    const spoil = isStretched
      ? (r, text) => stretch(r, text, STRETCHED_SIZE)
      : mutate;
    try {
      await play({ r: random(seed), seed, spoil, isStretched });
    } catch (error) {
      const kind = error.message.replace(/".*"|\n[^]*/g, "").slice(0, 40);
      const text = error instanceof assert.AssertionError
        ? error.message
        : error.stack;
      if (!failures.has(kind)) {
        failures.set(kind, `Round ${seed}: ${shortened(text)}`);
      }
    }
  }
  assert.ok(failures.size === 0, [...failures.values()].join("\n\n"));
}

function shortened(text) {
  return text.replace(/([^]{1,40}?)\1{50,}/g, "⟨$1⟩…").slice(0, 1500);
}
