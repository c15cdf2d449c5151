// Removes a page's comments and needless spaces. No tag is added, removed or
// moved, so browsers build the same tree, however they have to mend it.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { isLicence, leaveAsItIs } from "../markup.ts";
import { type Piece, piecesOf } from "./pieces.ts";
import { Position } from "./position.ts";
import type { Tag } from "./tokenizer.ts";

const SPACES = /[ \t\n\r]+/g;
const BLANK = /^[ \t\n\f\r]*$/;
/** Conditional comments, server includes, and the markers of frameworks. */
const IS_READ = /^<!--(?:[[\]#$/?&<]|\s*(?:-->|\/?ko\b|lit-))/;
/** Signs of styles or scripts that could make a run of spaces show. */
const MAY_SHOW_SPACES =
  /white-space|@import|stylesheet|<script|contenteditable|xml:space/i;
/** These hold text in HTML, but markup in SVG and MathML. */
const HOLDS_TEXT =
  /^(?:title|textarea|xmp|iframe|noembed|noframes|plaintext|style|script)$/;

/** What `canJoin` needs of a text, which is too slow to read for each comment. */
const NO_TEXT = { tail: "", isBlank: true };

/** Minifies a page. */
export function compactPage(context: StepContext<unknown>): string {
  const { content } = context;
  const pieces = piecesOf(content);
  const unclear = pieces.find(isUnclear);
  if (unclear) {
    const reason = "it is unclear whether this is HTML, SVG or MathML";
    return leaveAsItIs(context, reason, unclear.start);
  }

  // A part of a page gets its styles from the page that it is put into.
  const isWhole = /<!doctype|<html/i.test(content);
  const collapses = isWhole && !MAY_SHOW_SPACES.test(content);
  const position = new Position();
  const output: string[] = [];
  // The text since the last tag, less the comments that were taken from it.
  let text = "";
  let ending = NO_TEXT;

  for (const [index, piece] of pieces.entries()) {
    if (piece.kind === "text") {
      text += piece.text;
      ending = {
        tail: (ending.tail + piece.text).slice(-40),
        isBlank: ending.isBlank && BLANK.test(piece.text),
      };
      continue;
    }
    const isNeedless = piece.kind === "comment" && !position.keepsText &&
      isNote(piece.text) && canJoin(ending, pieces[index + 1], position);
    if (isNeedless) continue;

    position.isInHead &&= BLANK.test(text);
    const shortens = !position.keepsText &&
      (collapses || isWhole && position.isInHead);
    output.push(shortens ? text.replace(SPACES, oneSpace) : text);
    output.push(piece.tag ? compactTag(content, piece.tag) : piece.text);
    if (piece.tag) position.pass(piece.tag);
    text = "";
    ending = NO_TEXT;
  }
  return output.join("") + text;
}

/** Whether it matters here that an `<svg>` may have ended without its tag. */
function isUnclear(piece: Piece, index: number, pieces: Piece[]): boolean {
  const { kind, tag, text, isForeign } = piece;
  if (kind === "other") return text.startsWith("<![CDATA[");
  if (!tag || !isForeign || !HOLDS_TEXT.test(tag.name)) return false;

  // With no markup before its end tag, it reads the same either way.
  const next = pieces[index + 1];
  const holdsText = next?.kind === "raw" ||
    next?.kind === "text" && tag.name === "title";
  const closer = pieces[index + (holdsText ? 2 : 1)]?.tag;
  return !(closer?.isEnd && closer.name === tag.name);
}

function isNote(comment: string): boolean {
  return !IS_READ.test(comment) && !isLicence(comment);
}

/** Whether the texts around a comment read the same once they meet. */
function canJoin(
  before: typeof NO_TEXT,
  next: Piece | undefined,
  { isInTable }: Position,
): boolean {
  if (before.tail === "") return true;
  // `&am` and `p;` would make a reference, and `<` and `b>` a tag.
  if (/(?:&[#\w]*|<|\r)$/.test(before.tail)) return false;
  // A table keeps its blank text, and moves any other before itself.
  return !isInTable || next?.kind !== "text" && next?.kind !== "comment" ||
    before.isBlank && next.kind === "text" && BLANK.test(next.text);
}

function oneSpace(spaces: string): string {
  return /[\n\r]/.test(spaces) ? "\n" : " ";
}

/** A tag with one space before each attribute, and none before its `>`. */
function compactTag(html: string, tag: Tag): string {
  const { start, end, attributes, attributesEnd } = tag;
  let text = "";
  let copied = start;
  for (const attribute of attributes.values()) {
    const before = html.slice(copied, attribute.start);
    text += copied > start && before !== "" && BLANK.test(before)
      ? " "
      : before.replace(/^(<[^ \t\n\f\r]+)[ \t\n\f\r]+$/, "$1 ");
    text += html.slice(attribute.start, attribute.end);
    copied = attribute.end;
  }

  const closer = html.slice(attributesEnd, end).replace(SPACES, " ");
  return text + html.slice(copied, attributesEnd) +
    (closer === " >" ? ">" : closer);
}
