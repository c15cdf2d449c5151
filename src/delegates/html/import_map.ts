// Reads a page's own import map, with the place of each URL.
import { stringsIn } from "../../text/json.ts";
import type { Literal } from "../javascript/syntax/outline.ts";

/** One name of an import map. */
export interface MapEntry {
  readonly name: string;
  readonly url: Literal;
  /** Whether it is listed under `scopes`. */
  readonly isScoped: boolean;
}

/** The entries of `imports` and of `scopes`; none if the text is not JSON. */
export function readImportMap(json: string): MapEntry[] {
  return stringsIn(json).flatMap(({ keys, ...url }) => {
    const name = keys.at(-1);
    const isScoped = keys[0] === "scopes" && keys.length === 3;
    const isEntry = isScoped || (keys[0] === "imports" && keys.length === 2);
    return isEntry && typeof name === "string" ? { name, url, isScoped } : [];
  });
}
