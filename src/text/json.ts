import type { Range } from "./code.ts";
import { jsonErrorOffset } from "./json_errors.ts";

// What is left open is passed whole, or each mark in it would start a search.
const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
const STRING_OR_LAST_COMMA = /"(?:[^"\\\n]|\\.)*"?|,(?=\s*[\]}])/g;

/** JSON with spaces in place of its comments and trailing commas. */
export function withoutComments(text: string): string {
  const blank = (found: string): string =>
    found.startsWith('"') || isOpenComment(found)
      ? found
      : found.replace(/./g, " ");
  return text.replace(STRING_OR_COMMENT, blank)
    .replace(STRING_OR_LAST_COMMA, blank);
}

function isOpenComment(text: string): boolean {
  return text.startsWith("/*") && !text.slice(2).endsWith("*/");
}

/** A string that is a value in JSON. Its range includes the quotes. */
export interface JsonString extends Range {
  /** The keys and indexes that lead to it. */
  readonly keys: readonly (string | number)[];
  readonly value: string;
}

const STRING_OR_MARK = /"[^"\\]*(?:\\.[^"\\]*)*"|[{}[\]:,]/g;

/** Deeper than any format puts a URL; it bounds the cost of a string's keys. */
const MAX_DEPTH = 16;

/** The strings that are values in `json`; none if it is not JSON. */
export function stringsIn(json: string): JsonString[] {
  if (jsonErrorOffset(json) !== undefined) return [];
  const strings: JsonString[] = [];
  /** The key or index that is being read in each open object or array. */
  const keys: (string | number)[] = [];
  let previous = "";

  for (const { 0: token, index: start } of json.matchAll(STRING_OR_MARK)) {
    const key = keys.at(-1);
    if (token === "{") keys.push("");
    else if (token === "[") keys.push(0);
    else if (token === "}" || token === "]") keys.pop();
    else if (token === ",") {
      if (typeof key === "number") keys[keys.length - 1] = key + 1;
    } else if (token !== ":") {
      const value = JSON.parse(token);
      const isKey = typeof key === "string" && previous !== ":";
      const end = start + token.length;
      if (isKey) keys[keys.length - 1] = value;
      else if (keys.length <= MAX_DEPTH) {
        strings.push({ keys: [...keys], value, start, end });
      }
    }
    previous = token;
  }
  return strings;
}
