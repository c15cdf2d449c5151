// The code in `browser/`, as text. `Function.prototype.toString` would not do, as
// each runtime prints a function differently.
import { type BrowserName, DECLARATIONS } from "./generated.ts";

export type { BrowserName };

/** The declarations of `names` and of all that they use, for one scope. */
export function browserCode(...names: BrowserName[]): string {
  const wanted = new Set(names);
  for (const name of wanted) {
    const [uses] = DECLARATIONS[name];
    for (const used of uses) wanted.add(used);
  }

  // `DECLARATIONS` lists each declaration after those that it uses.
  return Object.entries(DECLARATIONS)
    .filter(([name]) => wanted.has(name as BrowserName))
    .map(([, [, text]]) => `${text}\n`).join("");
}

/**
 * An expression for the function `name`, which declares nothing in the scope
 * around it. It starts with `Object(`, as a bare `(` at the start of a statement
 * would continue a previous line that has no semicolon.
 */
export function browserFunction(name: BrowserName): string {
  return `Object(function () {\n${browserCode(name)}return ${name};\n})()`;
}

/** The key of the global that an instance's hot entries share with its client. */
export function pageKey(rootUrl: string): string {
  return `darkroom:hot:${rootUrl}`;
}
