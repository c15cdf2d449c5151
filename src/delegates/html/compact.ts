// Minifies HTML by removing comments and white space. No tag is added, removed
// or moved, so browsers build the same tree, even from invalid markup.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { isLicence, leaveUnminified } from "../minifier.ts";
import { ParserState } from "./parser_state.ts";
import type { Tag } from "./tokenizer.ts";
import { type Token, tokensOf } from "./tokens.ts";

const SPACES = /[ \t\n\r]+/g;
const BLANK = /^[ \t\n\f\r]*$/;
/** Conditional comments, server includes, and the markers of frameworks. */
const MEANINGFUL_COMMENT = /^<!--(?:[[\]#$/?&<]|\s*(?:-->|\/?ko\b|lit-))/;
/** Styles, scripts and attributes that could make a run of spaces visible. */
const MAY_SHOW_SPACES =
  /white-space|@import|stylesheet|<script|contenteditable|xml:space/i;
/** These hold text in HTML, but markup in SVG and MathML. */
const HOLDS_TEXT =
  /^(?:title|textarea|xmp|iframe|noembed|noframes|plaintext|style|script)$/;
const NAME_THEN_SPACES = /^(<[^ \t\n\f\r]+)[ \t\n\f\r]+$/;
/** Text that could combine with what follows: `&am` + `p;`, or `<` + `b>`. */
const OPEN_ENDED = /(?:&[#\w]*|<|\r)$/;

/** What `canJoin` needs of a text. Rereading it for each comment would be quadratic. */
interface TextSummary {
  /** Its last 40 characters. */
  readonly tail: string;
  readonly isBlank: boolean;
}

const NO_TEXT: TextSummary = { tail: "", isBlank: true };

/** Minifies a page without changing how it renders. */
export function compactPage(context: StepContext<unknown>): string {
  const { content } = context;
  const tokens = tokensOf(content);
  const ambiguous = tokens.find(isAmbiguous);
  if (ambiguous) {
    const reason = "it is unclear whether this is HTML, SVG or MathML";
    return leaveUnminified(context, reason, ambiguous.start);
  }

  // A fragment gets its styles from the page that it is inserted into.
  const isDocument = /<!doctype|<html/i.test(content);
  const mayCollapseBody = isDocument && !MAY_SHOW_SPACES.test(content);
  const state = new ParserState();
  const parts: string[] = [];
  // The text since the last token that was written, without removed comments.
  let text = "";
  let summary = NO_TEXT;

  for (const [index, token] of tokens.entries()) {
    if (token.kind === "text") {
      text += token.text;
      summary = {
        tail: (summary.tail + token.text).slice(-40),
        isBlank: summary.isBlank && BLANK.test(token.text),
      };
      continue;
    }
    const isRemovable = token.kind === "comment" && !state.keepsText &&
      isPlainComment(token.text) && canJoin(summary, tokens[index + 1], state);
    if (isRemovable) continue;

    if (state.isInHead && !BLANK.test(text)) state.isInHead = false;
    const mayCollapse = !state.keepsText &&
      (mayCollapseBody || (isDocument && state.isInHead));
    parts.push(mayCollapse ? text.replace(SPACES, oneSpace) : text);
    text = "";
    summary = NO_TEXT;

    const { tag } = token;
    parts.push(
      tag && !state.isInNoscript ? compactTag(content, tag) : token.text,
    );
    if (tag) state.advance(tag);
  }
  return parts.join("") + text;
}

/**
 * Whether a token parses differently in HTML and in SVG or MathML. We cannot be
 * sure which applies, as an `<svg>` can end without its end tag.
 */
function isAmbiguous(token: Token, index: number, tokens: Token[]): boolean {
  const { kind, tag, text, isForeign } = token;
  if (kind === "other") return text.startsWith("<![CDATA[");
  if (!tag || !isForeign || !HOLDS_TEXT.test(tag.name)) return false;

  // With no markup before its end tag, the element parses the same either way.
  const next = tokens[index + 1];
  const holdsText = next?.kind === "raw" ||
    (next?.kind === "text" && tag.name === "title");
  const closer = tokens[index + (holdsText ? 2 : 1)]?.tag;
  return !(closer?.isEnd && closer.name === tag.name);
}

function isPlainComment(comment: string): boolean {
  return !MEANINGFUL_COMMENT.test(comment) && !isLicence(comment);
}

/** Whether the texts around a comment parse the same once it is removed. */
function canJoin(
  before: TextSummary,
  next: Token | undefined,
  { isInTable }: ParserState,
): boolean {
  if (before.tail === "") return true;
  if (OPEN_ENDED.test(before.tail)) return false;
  if (!isInTable) return true;

  // Browsers keep blank text in a table, and move any other text before it.
  if (next?.kind === "text") return before.isBlank && BLANK.test(next.text);
  return next?.kind !== "comment";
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
    // Before the first attribute, this includes the tag's name.
    const before = html.slice(copied, attribute.start);
    const isOnlySpace = copied > start && before !== "" && BLANK.test(before);
    text += isOnlySpace ? " " : before.replace(NAME_THEN_SPACES, "$1 ");
    text += html.slice(attribute.start, attribute.end);
    copied = attribute.end;
  }

  const closer = html.slice(attributesEnd, end).replace(SPACES, " ");
  return text + html.slice(copied, attributesEnd) +
    (closer === " >" ? ">" : closer);
}
