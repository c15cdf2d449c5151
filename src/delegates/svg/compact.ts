// Removes the comments and spaces of an image that nothing can draw.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { isLicence, leaveAsItIs } from "../markup.ts";
import { type Piece, readXml } from "./pieces.ts";

/** The elements that never draw text, unless one around them does. */
const DRAWS_NO_TEXT = new RegExp(
  "^(?:svg|g|a|defs|symbol|use|switch|marker|mask|clipPath|pattern|filter|" +
    "fe[A-Z]\\w+|(?:linear|radial)Gradient|path|rect|circle|ellipse|line|" +
    "polyline|polygon|image|animate\\w*|font|font-face|glyph)$",
);
const BLANK = /^[ \t\n\r]*$/;
/** It says what holds anyway, as all text is served in UTF-8. */
const USUAL_DECLARATION = /^<\?xml\s+version\s*=\s*["']1\.0["']/;

/** Minifies an image. Every element, attribute and text stays as it is. */
export function compactImage(context: StepContext<unknown>): string {
  const { pieces, problem } = readXml(context.content);
  if (problem) return leaveAsItIs(context, problem.reason, problem.offset);

  // A script may count the nodes, or walk from one to the next.
  const hasScript = pieces.some(({ name, text }) =>
    /(?:^|:)script$/.test(name) || name !== "" && /\son[a-z]+\s*=/.test(text)
  );
  const keepsContent = [hasScript];
  let output = "";
  for (const [index, piece] of pieces.entries()) {
    const { kind, name, text } = piece;
    if (kind === "start") {
      keepsContent.push(keepsContent.at(-1) || !DRAWS_NO_TEXT.test(name));
    } else if (kind === "end") keepsContent.pop();

    if (name !== "") output += compactTag(text);
    else if (keepsContent.at(-1) || !isNeedless(pieces, index)) output += text;
  }
  return output;
}

function isNeedless(pieces: readonly Piece[], index: number): boolean {
  const { kind, text } = pieces[index]!;
  if (kind === "other") return USUAL_DECLARATION.test(text);
  if (kind === "text") return BLANK.test(text) && !isAlone(pieces, index);

  // Two texts that meet could spell `]]>`.
  const before = pieces[index - 1];
  return !isLicence(text) &&
    (before?.kind !== "text" || BLANK.test(before.text));
}

/** Whether a text is all that keeps its element from matching `:empty`. */
function isAlone(pieces: readonly Piece[], index: number): boolean {
  let before = index - 1;
  while (pieces[before]?.kind === "comment") before--;
  if (pieces[before]?.kind !== "start") return false;

  let after = index + 1;
  while (pieces[after]?.name === "") after++;
  return pieces[after]?.kind === "end";
}

function compactTag(tag: string): string {
  return tag.replace(
    /("[^"]*"|'[^']*')|[ \t\n\r]+(\/?>$)?/g,
    (_, quoted?: string, closer?: string) => quoted ?? closer ?? " ",
  );
}
