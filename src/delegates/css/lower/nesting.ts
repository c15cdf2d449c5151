// The selector of a nested rule, for browsers without nesting.
import { splitList, tokensOf } from "./tree.ts";

/** The selector list of a rule, as it would stand at the top level. */
export interface Selectors {
  readonly list: readonly string[];
  /**
   * Selectors that match nothing, but make the list invalid wherever a rule
   * around it is, since `:is()` forgives what a rule's own selector may not.
   */
  readonly checks: readonly string[];
}

const PSEUDO_ELEMENT = /::|:(?:before|after|first-l)/i;
/** It would take a space that follows for its own end. */
const OPEN_ESCAPE = /\\[\da-f]{1,6}$/i;
const UNIVERSAL_PSEUDO =
  /^:(?:hover|active|focus(?:-visible|-within)?|link|visited|target|root|empty|checked|(?:en|dis)abled|required|optional|(?:in)?valid|(?:first|last|only|nth|nth-last)-(?:child|of-type)|not|is|where|before|after)$/i;
const ONE_COMPOUND = /^(?:[.#:][\w-]+|\[[^\]]*\])+$/;

/** What `selector` means within `parent`. */
export function resolveNesting(
  selector: string,
  parent: Selectors,
): Selectors {
  const doubtful = parent.list.filter((each) => !isUniversal(each));
  return {
    list: splitList(selector).map((each) => substitute(each, parent.list)),
    checks: [...parent.checks, ...doubtful.map((each) => `:not(*) ${each}`)],
  };
}

/** The text of `selectors`. */
export function writeSelectors({ list, checks }: Selectors): string {
  return [...list, ...checks].join(", ");
}

function substitute(selector: string, parents: readonly string[]): string {
  const ampersands = tokensOf(selector)
    .filter(({ type, start }) => type === "other" && selector[start] === "&");
  if (ampersands.length === 0 || /^[>+~]/.test(selector)) {
    return substitute(`& ${selector}`, parents);
  }

  // `:is()` has the specificity of `&`, and likewise matches no pseudo-element.
  const [only = ""] = parents;
  const isSimple = parents.length === 1 && !PSEUDO_ELEMENT.test(only) &&
    !OPEN_ESCAPE.test(only);
  let text = "";
  let copied = 0;
  for (const { start, end } of ampersands) {
    const fits = isSimple && (start === 0 || ONE_COMPOUND.test(only)) &&
      /^[\s.#:[>+~,)]?$/.test(selector.charAt(end));
    text += selector.slice(copied, start);
    text += fits ? only : `:is(${parents.join(", ")})`;
    copied = end;
  }
  return text + selector.slice(copied);
}

/** Whether every browser knows each pseudo-class in `selector`. */
function isUniversal(selector: string): boolean {
  const pseudos = selector.match(/(?<!\\):[\w-]+/g) ?? [];
  return pseudos.every((pseudo) => UNIVERSAL_PSEUDO.test(pseudo));
}
