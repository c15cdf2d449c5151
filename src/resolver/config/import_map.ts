// Tables from names to URLs: pins, and the import maps of Deno and of pages.

/** The entry of a table that matches a specifier. */
export interface Mapping {
  /** The name that matched. */
  readonly name: string;
  readonly target: string;
  /** What follows that name in the specifier. */
  readonly rest: string;
}

/**
 * The longest name in `table` that covers `specifier`. One that ends in a slash
 * covers all below it; so does one for a package, as in `deno.json`.
 */
export function findMapping(
  table: Iterable<readonly [string, unknown]>,
  specifier: string,
): Mapping | undefined {
  let best: Mapping | undefined;
  for (const [name, target] of table) {
    if (typeof target !== "string" || !specifier.startsWith(name)) continue;
    const rest = specifier.slice(name.length);
    const isPackageSubpath = rest.startsWith("/") &&
      /^(?:npm|jsr):/.test(target);
    const covers = rest === "" || name.endsWith("/") || isPackageSubpath;
    if (covers && name.length > (best?.name.length ?? -1)) {
      best = { name, target, rest };
    }
  }
  return best;
}
