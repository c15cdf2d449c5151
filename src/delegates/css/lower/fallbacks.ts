// What old browsers need beside one declaration.
import type { Advice, Adviser } from "./adviser.ts";
import { declarationsIn, type Node, parseTree } from "./tree.ts";

/** The prefixed forms and fallbacks of a declaration. */
export interface Fallbacks {
  readonly declarations: readonly Node[];
  /**
   * If it is not enough to put them first: the `@supports` condition that holds
   * where the declaration works as it is.
   */
  readonly unless?: string;
  /** Whether they need rules of their own, such as one for each direction of text. */
  readonly needsRules?: boolean;
}

const NONE: Fallbacks = { declarations: [] };
const LOGICAL = /(?:^|-)(?:inline|block|start|end)(?:-|$)/;
const PREFIXED_NAME = /(?<![\w-])-(?:webkit|moz|ms|o)-([\w-]+)/g;
/** The functions that Lightning CSS evaluates if it can, whatever the targets. */
const FOLDED =
  /(?<![\w-])(?:color-mix|hwb|round|mod|rem|abs|sign|a?sin|a?cos|a?tan2?|pow|sqrt|hypot|log|exp)\(|\(\s*from\s/i;
/** A colour with no commas, such as `rgb(0 0 0 / 50%)`. */
const SPACED_COLOUR = /\b(?:rgb|hsl)a?\([^,()]*[()]/i;

/** For each feature: a pattern that finds it in a value, and its `@supports` test. */
const FEATURES: readonly (readonly [RegExp, string])[] = [
  [/light-dark\(|^color-scheme/i, "(color: light-dark(red, red))"],
  [/color-mix\(/i, "(color: color-mix(in srgb, red, red))"],
  [/\(\s*from\s/i, "(color: rgb(from red r g b))"],
  [/\b(?:ok)?l(?:ab|ch)\(/i, "(color: oklab(0% 0 0))"],
  [/(?<!-)\bcolor\(/i, "(color: color(display-p3 0 0 0))"],
  [/\bhwb\(/i, "(color: hwb(0 0% 0%))"],
  [SPACED_COLOUR, "(color: rgb(0 0 0 / 0))"],
  [/#(?:[\da-f]{4}){1,2}\b/i, "(color: #0000)"],
];

/** The fallbacks of `declaration`, regardless of the declarations around it. */
export function fallbacksOf(declaration: Node, adviser: Adviser): Fallbacks {
  const { name, text } = declaration;
  const isPrefixed = /^-[^-]/.test(name);
  if (isPrefixed) return NONE;

  const advice = adviser.ask(`a{${text}}`);
  if (!advice) return NONE;

  const isFolded = foldsNewSyntax(advice, text, adviser);
  if (advice.lowered === advice.modern && !isFolded) return NONE;

  const [first, second] = parseTree(advice.lowered);
  const modern = isFolded ? [] : parseTree(advice.modern)[0]!.children;
  const declarations = declarationsIn(first!.children).filter((added) =>
    !modern.some((node) => node.text === added.text)
  );
  if (declarations.length === 0) return NONE;

  const unless = conditionFor(declaration, declarations);
  if (unless === undefined) return { declarations };
  const needsRules = first!.text.trim() !== "a" || second?.name === "media";
  return { declarations, unless, needsRules };
}

/** Whether Lightning CSS evaluated new syntax away, which it does for any targets. */
function foldsNewSyntax(
  { lowered }: Advice,
  text: string,
  adviser: Adviser,
): boolean {
  if (FOLDED.test(text)) return !FOLDED.test(lowered);
  return SPACED_COLOUR.test(text) && !SPACED_COLOUR.test(lowered) &&
    adviser.loweredRules("a{color:rgb(0 0 0/var(--a))}").length > 0;
}

/** The `unless` condition of `fallbacks`, if putting them first is not enough. */
function conditionFor(
  { name, text }: Node,
  fallbacks: readonly Node[],
): string | undefined {
  const isCustom = name.startsWith("--");
  // In vertical text a physical fallback sets another side, and would stay in force.
  if (!isCustom && LOGICAL.test(name)) {
    const isPhysical = fallbacks.some(({ name }) => !LOGICAL.test(name));
    if (isPhysical) return `(${name}: inherit)`;
  }

  // Any browser accepts the values below, so none falls back to an earlier one.
  const sameProperty = fallbacks.find((fallback) => fallback.name === name);
  if (sameProperty && /^transition(?:-property)?$/.test(name)) {
    // Browsers knew `mask`, for SVG, long before its longhands.
    const tests = [...sameProperty.text.matchAll(PREFIXED_NAME)]
      .map(([, property]) => property === "mask" ? "mask-image" : property)
      .map((property) => `(${property}: inherit)`);
    if (tests.length > 0) return allOf(tests);
  }

  const isAlwaysValid = isCustom || /\b(?:var|env)\(/i.test(text);
  const usesPolyfill = fallbacks.some(({ text }) =>
    text.includes("--lightningcss-")
  );
  if (!usesPolyfill && !(sameProperty && isAlwaysValid)) return undefined;

  const tests = FEATURES.filter(([pattern]) => pattern.test(text))
    .map(([, test]) => test);
  return tests.length > 0 ? allOf(tests) : undefined;
}

/** A condition that holds if all `tests` do, and that `not` can precede. */
export function allOf(tests: readonly string[]): string {
  const distinct = [...new Set(tests)];
  return distinct.length === 1 ? distinct[0]! : `(${distinct.join(" and ")})`;
}
