// What must hold for any input, judged by parsers that are not Darkroom's.
import assert from "node:assert/strict";
import { join } from "node:path";
import * as acorn from "acorn";
import { tokenize, tokenTypes } from "css-tree";
import * as parse5 from "parse5";
import sax from "sax";
import { AssetError } from "../../mod.ts";
import { ROOT } from "../support/site.ts";

/** Whether `cause` is what a library says of its input. */
function isFromLibrary({ reason, cause }) {
  const [, thrower = ""] = /\n +at (.*)/.exec(cause.stack) ?? [];
  return reason.startsWith("Cannot compile") &&
    !thrower.includes(join(ROOT, "src"));
}

/** Fails if an error is a slip of Darkroom's own, and no word on `inputs`. */
export function assertClearErrors({ errors, warnings }, inputs) {
  for (const { path, reason, fix, cause } of [...errors, ...warnings]) {
    // Anything else that a scanner throws is wrapped, and shows as a cause.
    const isClear = cause === undefined || cause instanceof AssetError ||
      isFromLibrary({ reason, cause }) ||
      reason.startsWith("Cannot use the source map");
    if (isClear && fix && !reason.includes("Two rules")) continue;
    const input = JSON.stringify(inputs[path.slice(1)] ?? inputs);
    assert.fail(`${reason}\n${fix}\n${path}: ${input}\n${cause?.stack}`);
  }
}

export function parses(code) {
  try {
    acorn.parse(code, { ecmaVersion: "latest", sourceType: "module" });
    return true;
  } catch {
    return false;
  }
}

const { Comment, Dimension, Hash, Ident, Semicolon, WhiteSpace } = tokenTypes;

/** The tokens of a stylesheet, less all that minifying may change. */
export function cssTokens(css) {
  // In a bad URL, css-tree skips the character after an escape.
  if (/url\([^)]*\\[\da-f]+\s?\)/i.test(css)) return undefined;

  const tokens = [];
  tokenize(css.replaceAll("\0", "\uFFFD"), (type, start, end) => {
    if (type === WhiteSpace || type === Comment) return;
    const text = css.slice(start, end);
    const isLast = text === "}";
    while (isLast && tokens.at(-1) === `${Semicolon} ;`) tokens.pop();
    tokens.push(usualForm(type, text));
  });
  return tokens;
}

function usualForm(type, text) {
  if (type === Ident && text === "red") return "#ff0000";
  if (type === Hash) {
    return text.toLowerCase().replace(/^#(.)(.)(.)$/, "#$1$1$2$2$3$3");
  }
  const [number] = /^[+-]?[\d.]*\d/.exec(text) ?? [];
  if (number === undefined) return `${type} ${text.trimEnd()}`;
  const unit = text.slice(number.length).trimEnd();
  const isZero = type === Dimension && unit === "px" && Number(number) === 0;
  return Number(number) + (isZero ? "" : unit);
}

/** The tree of a page, less its comments, with one space for each run. */
export function htmlTree(html) {
  const parts = [];
  const pending = [parse5.parse(html)];
  while (pending.length > 0) {
    const node = pending.pop();
    if (node.nodeName === "#text") parts.push(node.value);
    else if (node.nodeName !== "#comment") {
      parts.push(`<${node.nodeName} ${JSON.stringify(node.attrs)}>`);
      const children = (node.content ?? node).childNodes;
      if (children) pending.push({ nodeName: "/" }, ...children.toReversed());
    }
  }
  return parts.join("").replace(/[ \t\n\r]+/g, " ");
}

/** The tags and words of an image; `undefined` if it is not well-formed. */
export function xmlTree(xml) {
  // sax takes a malformed entity declaration for the end of the doctype.
  if (/<!ENTITY(?!\s+\w+\s+"[^"]*"\s*>)/.test(xml)) return undefined;

  const parts = [];
  const parser = Object.assign(sax.parser(true), {
    onopentag: (tag) =>
      parts.push(JSON.stringify(tag).replace(/\\[tnr]/g, " ")),
    onclosetag: () => parts.push("</>"),
    ontext: (text) => parts.push(text.replace(/[ \t\n\r]/g, "")),
    oncdata: (text) => parts.push(text),
  });
  try {
    parser.write(xml).close();
    return parser.error ? undefined : parts.join("");
  } catch {
    return undefined;
  }
}
