import { isRecord } from "../../arguments.ts";
import type { Package } from "../../sources/packages.ts";
import { encodePath, resolveUrl } from "../../sources/paths.ts";

/**
 * The logical paths that an import of a package's stylesheet may mean, best
 * first. `fields` are conditions of `exports`, and fields of `package.json`.
 */
export function stylesheetPaths(
  { path, manifest }: Package,
  subpath: string,
  fields: readonly string[],
): string[] {
  const conditions = [...fields, "browser", "import", "default"];
  const targets = [
    exported(manifest.exports, `.${subpath}`, conditions),
    ...subpath ? [subpath] : [...fields, "main"].map((f) => manifest[f]),
    ...subpath ? [] : ["index"],
  ];
  return targets.filter((target) => typeof target === "string")
    .map((target) => path + resolveUrl(`/./${encodePath(target)}`, "/")!.path)
    .filter((path) => !/\.[cm]?js$/.test(path));
}

function exported(
  exports: unknown,
  subpath: string,
  conditions: readonly string[],
): string | undefined {
  const hasSubpaths = isRecord(exports) && Object.keys(exports)[0]?.[0] === ".";
  const table = hasSubpaths ? exports : { ".": exports };
  if (subpath in table) return choose(table[subpath], conditions);
  const byPrefix = (a: string, b: string) => b.indexOf("*") - a.indexOf("*");
  for (const key of Object.keys(table).sort(byPrefix)) {
    const [before = "", after] = key.split("*");
    if (after === undefined) break;
    if (!subpath.startsWith(before) || !subpath.endsWith(after)) continue;
    const match = subpath.slice(before.length, subpath.length - after.length);
    return choose(table[key], conditions)?.split("*").join(match);
  }
  return undefined;
}

function choose(
  target: unknown,
  conditions: readonly string[],
): string | undefined {
  if (typeof target === "string") return target;
  const options = isRecord(target)
    ? conditions.map((condition) => target[condition])
    : Array.isArray(target)
    ? target
    : [];
  return options.map((option) => choose(option, conditions)).find(Boolean);
}
