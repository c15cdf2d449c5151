// The selector of a nested rule, for browsers without nesting.
import { splitList, tokensOf } from "./tree.ts";

/** The selector list of a rule, as it would stand at the top level. */
export interface Selectors {
  readonly list: readonly string[];
  /**
   * Selectors that match nothing, but make the list invalid wherever a rule
   * around it is, since `:is()` forgives what would invalidate a plain selector.
   */
  readonly checks: readonly string[];
}

const PSEUDO_ELEMENT = /::|:(?:before|after|first-l)/i;
/** A final escape such as `\31`, which would consume a space that follows it. */
const OPEN_ESCAPE = /\\[\da-f]{1,6}$/i;
const WELL_KNOWN_PSEUDO =
  /^:(?:hover|active|focus(?:-visible|-within)?|link|visited|target|root|empty|checked|(?:en|dis)abled|required|optional|(?:in)?valid|(?:first|last|only|nth|nth-last)-(?:child|of-type)|not|is|where|before|after)$/i;
/** What may follow `&` without merging into the text that replaces it. */
const BOUNDARY = /^[\s.#:[>+~,)]?$/;
/** A compound selector with no element name, such as `.a:hover`. */
const ONE_COMPOUND = /^(?:[.#:][\w-]+|\[[^\]]*\])+$/;

/** What `selector` means within `parent`. */
export function resolveNesting(
  selector: string,
  parent: Selectors,
): Selectors {
  const mayBeInvalid = parent.list.filter((item) => !isKnownEverywhere(item));
  return {
    list: splitList(selector).map((item) => substitute(item, parent.list)),
    checks: [
      ...parent.checks,
      ...mayBeInvalid.map((item) => `:not(*) ${item}`),
    ],
  };
}

/** The text of `selectors`. */
export function writeSelectors({ list, checks }: Selectors): string {
  return [...list, ...checks].join(", ");
}

/** Replaces each `&` in `selector`, or the implied one, with `parents`. */
function substitute(selector: string, parents: readonly string[]): string {
  const ampersands = tokensOf(selector)
    .filter(({ type, start }) => type === "other" && selector[start] === "&");
  if (ampersands.length === 0 || /^[>+~]/.test(selector)) {
    return substitute(`& ${selector}`, parents);
  }

  // `:is()` has the specificity of `&`, and likewise matches no pseudo-element.
  const [parent = ""] = parents;
  const isSimple = parents.length === 1 && !PSEUDO_ELEMENT.test(parent) &&
    !OPEN_ESCAPE.test(parent);

  let text = "";
  let copiedTo = 0;
  for (const { start, end } of ampersands) {
    const canInline = isSimple && (start === 0 || ONE_COMPOUND.test(parent)) &&
      BOUNDARY.test(selector.charAt(end));
    text += selector.slice(copiedTo, start);
    text += canInline ? parent : `:is(${parents.join(", ")})`;
    copiedTo = end;
  }
  return text + selector.slice(copiedTo);
}

/** Whether every browser knows each pseudo-class in `selector`. */
function isKnownEverywhere(selector: string): boolean {
  const pseudos = selector.match(/(?<!\\):[\w-]+/g) ?? [];
  return pseudos.every((pseudo) => WELL_KNOWN_PSEUDO.test(pseudo));
}
