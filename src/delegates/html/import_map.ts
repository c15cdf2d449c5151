// Reads a page's own import map, with the place of each URL.
import { jsonErrorOffset } from "../../text/json.ts";
import type { Literal } from "../javascript/syntax/outline.ts";

/** One name of an import map. */
export interface MapEntry {
  readonly name: string;
  readonly url: Literal;
  /** Whether it stands under `scopes`. */
  readonly isScoped: boolean;
}

const TOKEN = /"(?:[^"\\]|\\.)*"|[{}:,]/g;

/** The entries of `imports` and of `scopes`; none if the text is not JSON. */
export function readImportMap(json: string): MapEntry[] {
  if (jsonErrorOffset(json) !== undefined) return [];
  const entries: MapEntry[] = [];
  /** The key that is being read in each open object. */
  const keys: string[] = [];
  let previous = "";

  for (const { 0: token, index: start } of json.matchAll(TOKEN)) {
    if (token === "{") keys.push("");
    else if (token === "}") keys.pop();
    else if (token.startsWith('"')) {
      const value = JSON.parse(token);
      const isScoped = keys[0] === "scopes" && keys.length === 3;
      if (previous !== ":") keys[keys.length - 1] = value;
      else if (isScoped || keys[0] === "imports" && keys.length === 2) {
        const url = { start, end: start + token.length, value };
        entries.push({ name: keys.at(-1)!, url, isScoped });
      }
    }
    previous = token;
  }
  return entries;
}
