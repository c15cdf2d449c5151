// A CSS Module is a stylesheet with two sections: its scoped rules, and a script
// that imports those and exports their names. Under its own name it is unchanged.

/** The section with the rules. */
export const SCOPED = "scoped.css";

/** The section that scripts get. */
export const NAMES = "names.js";

/** Whether the stylesheet at a logical path is a CSS Module to scripts. */
export function isCssModule(path: string): boolean {
  return /\.module\.\w+$/i.test(path);
}

/** Whether it is the section of one, which has been through PostCSS already. */
export function isScopedCopy(path: string): boolean {
  return path.endsWith(`~${SCOPED}`);
}
