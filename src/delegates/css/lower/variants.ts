// Fallback selectors, such as `::-moz-placeholder` for `::placeholder`.
import type { Adviser } from "./adviser.ts";
import { allOf } from "./fallbacks.ts";
import { parseTree } from "./tree.ts";

/** Other ways to write a selector list, for the browsers that reject it. */
export interface Variants {
  readonly selectors: readonly string[];
  /** The `@supports` condition that holds where none is needed. */
  readonly unless: string;
}

/**
 * A use of each pseudo-class and pseudo-element that only old browsers lack. A
 * variant may match more, or be more specific, so no other browser may get it.
 */
const SAMPLES = new Map(
  `::backdrop ::cue ::file-selector-button ::marker ::part(a) ::placeholder
  ::selection ::slotted(a) :any-link :autofill :default :defined :dir(ltr)
  :focus-visible :focus-within :fullscreen :has(a) :in-range :indeterminate
  :is(a) :modal :not(a,b) :out-of-range :placeholder-shown :popover-open
  :read-only :read-write :user-invalid :user-valid :where(a)`
    .split(/\s+/).map((sample) => [sample.split("(")[0]!, sample]),
);

/** The variants of `selector` that the targets need, if any. */
export function variantsOf(
  selector: string,
  adviser: Adviser,
): Variants | undefined {
  const tests = (selector.toLowerCase().match(/::?[\w-]+/g) ?? [])
    .flatMap((pseudo) => SAMPLES.get(pseudo) ?? [])
    .filter((sample) => adviser.loweredRules(`${sample},b{--a:0}`).length > 0)
    .map((sample) => `(selector(${sample}))`);
  if (tests.length === 0) return undefined;

  const snippet = `${selector}{--a:0}`;
  const rules = adviser.loweredRules(snippet);
  if (rules.length === 0) return undefined;

  const modern = parseTree(adviser.ask(snippet)!.modern)[0]!.text;
  const selectors = rules
    .map(({ text }) => text)
    .filter((text) => text !== modern);
  return selectors.length > 0 ? { selectors, unless: allOf(tests) } : undefined;
}
