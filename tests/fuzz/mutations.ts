// Ways to spoil an input. Each takes a seeded source of choices.
import { range } from "../support/random.ts";

const TOKENS = String
  .raw`" ' ${"` ${"} { } ( ) [ ] < > / \ /* */ // <!-- --> </ <% %> & # ? * = => , ; : . @ url( import export
  default async await class \u{ &#x <script> <svg> @import @layer ! !( ** | - + ~ ^ % %2f $& 0 1.0 \31 <? ]]>
  __proto__ constructor`.split(/\s+/)
  .concat("\n", "\r", "\t", "\f", "\0", " ", "\u00a0", "\u2028", "😀");

const ODD_VALUES = JSON.parse(`[
  null, true, false, 0, -1, 1.5, 1e99, "", ".", "*", "__proto__", "constructor",
  [], [null], [["a"]], ["a", 1], {}, { "toString": 1 }, [{ "toString": 1 }], { "__proto__": null }
]`);

/** `sample` with up to three small edits. */
export function mutate(r, sample) {
  let text = sample;
  for (const _ of range(1 + r.below(3))) {
    const at = r.below(text.length + 1);
    const from = r.below(text.length + 1);
    const length = r.below(12);
    const inserted = r.pick([
      "",
      r.pick(TOKENS),
      r.pick(TOKENS),
      text.slice(from, from + length * 3),
    ]);
    text = text.slice(0, at) + inserted +
      (r.chance(0.05) ? "" : text.slice(r.chance(0.5) ? at : at + length));
  }
  return text.toWellFormed();
}

/** `sample` with one short part repeated to fill about `size` characters. */
export function stretch(r, sample, size) {
  if (sample === "") return sample;
  const at = r.below(sample.length);
  const part = r.pick([
    r.pick(TOKENS),
    " ",
    sample.slice(at, at + 1 + r.below(4)),
    sample.slice(at, at + 1 + r.below(30)),
  ]);
  const rest = r.chance(0.3) ? "" : sample.slice(at);
  return (sample.slice(0, at) + part.repeat(size / part.length) + rest)
    .toWellFormed();
}

/** A copy of JSON data with one key or value changed, strings by `change`. */
export function mutateData(r, value, change = mutate) {
  if (typeof value === "string" && r.chance(0.7)) return change(r, value);
  const entries = typeof value === "object" ? Object.entries(value ?? {}) : [];
  if (entries.length === 0 || r.chance(0.05)) return r.pick(ODD_VALUES);

  const index = r.below(entries.length);
  const [key, item] = entries[index];
  if (r.chance(0.05)) entries.splice(index, 1);
  else if (r.chance(0.1)) entries[index] = [change(r, key), item];
  else entries[index] = [key, mutateData(r, item, change)];
  return Array.isArray(value)
    ? entries.map(([, item]) => item)
    : Object.fromEntries(entries);
}
