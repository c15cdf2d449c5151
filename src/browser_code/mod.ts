// The code in `browser/`, as text. Functions made into text would not do, as
// each runtime prints those differently.
import { type BrowserName, DECLARATIONS } from "./generated.ts";

export type { BrowserName };

/** The declarations of `names` and of all that they use, for one scope. */
export function browserCode(...names: BrowserName[]): string {
  const wanted = new Set(names);
  for (const name of wanted) {
    for (const used of DECLARATIONS[name][0]) wanted.add(used);
  }
  return Object.entries(DECLARATIONS)
    .filter(([name]) => wanted.has(name as BrowserName))
    .map(([, [, text]]) => `${text}\n`).join("");
}

/**
 * An expression for the function `name`, which adds no name to the scope that it
 * stands in. It can start a statement, where a bracket would continue the last.
 */
export function browserFunction(name: BrowserName): string {
  return `Object(function () {\n${browserCode(name)}return ${name};\n})()`;
}

/** The name of the global at which an instance's entries and its client meet. */
export function pageKey(rootUrl: string): string {
  return `darkroom:hot:${rootUrl}`;
}
