// Minifies SVG by removing comments, and white space that is never drawn.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { isLicence, leaveUnminified } from "../minifier.ts";
import { type Token, tokenizeXml } from "./tokenizer.ts";

/** The elements that never draw text, unless an ancestor does. */
const DRAWS_NO_TEXT = new RegExp(
  "^(?:svg|g|a|defs|symbol|use|switch|marker|mask|clipPath|pattern|filter|" +
    "fe[A-Z]\\w+|(?:linear|radial)Gradient|path|rect|circle|ellipse|line|" +
    "polyline|polygon|image|animate\\w*|font|font-face|glyph)$",
);
const BLANK = /^[ \t\n\r]*$/;
/** Redundant, as XML 1.0 is the default and all text is served in UTF-8. */
const USUAL_DECLARATION = /^<\?xml\s+version\s*=\s*["']1\.0["']/;

/** Minifies an image. Every element, attribute and text stays as it is. */
export function compactImage(context: StepContext<unknown>): string {
  const { tokens, problem } = tokenizeXml(context.content);
  if (problem) return leaveUnminified(context, problem.reason, problem.offset);

  // For each open element, whether all its children stay. If there is a script
  // they do, as it may count the nodes or walk from one to the next.
  const keepsChildren = [tokens.some(runsScript)];
  let minified = "";
  for (const [index, { kind, name, text }] of tokens.entries()) {
    if (kind === "start") {
      keepsChildren.push(keepsChildren.at(-1) || !DRAWS_NO_TEXT.test(name));
    } else if (kind === "end") {
      keepsChildren.pop();
    }

    const isTag = name !== "";
    if (isTag) {
      minified += compactTag(text);
    } else if (keepsChildren.at(-1) || !isRemovable(tokens, index)) {
      minified += text;
    }
  }
  return minified;
}

/** Whether a token is a `<script>` tag, or a tag with an event handler. */
function runsScript({ name, text }: Token): boolean {
  if (name === "") return false;
  return /(?:^|:)script$/.test(name) || /\son[a-z]+\s*=/.test(text);
}

function isRemovable(tokens: readonly Token[], index: number): boolean {
  const { kind, text } = tokens[index]!;
  if (kind === "other") return USUAL_DECLARATION.test(text);
  if (kind === "text") return BLANK.test(text) && !isOnlyContent(tokens, index);

  // A comment after text stays: joining the texts around it could spell `]]>`.
  const before = tokens[index - 1];
  return !isLicence(text) &&
    (before?.kind !== "text" || BLANK.test(before.text));
}

/** Whether a text is all that keeps its element from matching `:empty`. */
function isOnlyContent(tokens: readonly Token[], index: number): boolean {
  let before = index - 1;
  while (tokens[before]?.kind === "comment") before--;
  if (tokens[before]?.kind !== "start") return false;

  let after = index + 1;
  while (tokens[after]?.name === "") after++;
  return tokens[after]?.kind === "end";
}

/** Collapses the white space outside quotes, and drops that before `>`. */
function compactTag(tag: string): string {
  return tag.replace(
    /("[^"]*"|'[^']*')|[ \t\n\r]+(\/?>$)?/g,
    (_, quoted?: string, closer?: string) => quoted ?? closer ?? " ",
  );
}
