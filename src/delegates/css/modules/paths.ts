// A CSS Module is a stylesheet with two sections: its scoped rules, and a script
// that imports those and exports their names. The file itself is served unscoped.

/** The name of the section that holds the scoped rules. */
export const SCOPED = "scoped.css";

/** The name of the section that scripts import, which exports the class names. */
export const NAMES = "names.js";

/** Whether the stylesheet at a logical path is a CSS Module to scripts. */
export function isCssModule(path: string): boolean {
  return /\.module\.\w+$/i.test(path);
}

/** Whether `path` names the scoped rules of a CSS Module, on which PostCSS has run. */
export function isScopedCopy(path: string): boolean {
  return path.endsWith(`~${SCOPED}`);
}
