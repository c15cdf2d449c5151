import type { Source } from "../../pipeline/contexts.ts";
import { encodePath, resolveUrl } from "../../sources/paths.ts";
import { expandImport } from "../globs.ts";
import { refuse } from "./specifiers.ts";
import type { Link } from "./syntax/outline.ts";

/** Replaces an import of a glob with one for each match; `false` for any other. */
export function expandGlobImport(source: Source, link: Link): boolean {
  const { start, end, kind, bindings, specifier, type } = link;
  const local = specifier.value.includes("*") &&
    resolveUrl(specifier.value, source.path);
  const matches = local && expandImport(source, local.path, specifier.start);
  if (!matches) return false;

  const [binding, second] = bindings;
  const isAllowed = kind === "star" || kind === "import" && !second &&
      (!binding || binding.imported === "default");
  if (!isAllowed) {
    refuse(source, start, {
      reason: "A glob has only a default export: an array of default exports",
      fix: `Write: import all from ${JSON.stringify(specifier.value)}`,
    });
  }
  const names = matches.map((_, index) => `${binding?.name}$glob${index}`);
  const attributes = type ? ` with { type: ${JSON.stringify(type)} }` : "";
  const statements = matches.map(({ path }, index) => {
    const opening = kind === "star"
      ? "export * from"
      : binding
      ? `import ${names[index]} from`
      : "import";
    return `${opening} "${encodePath(path)}"${attributes};`;
  });
  source.replace(start, end, isAllowed && statements.join(" ") || ";");
  // At the top, as an import is hoisted.
  if (binding && isAllowed) {
    source.replace(0, 0, `const ${binding.name} = [${names.join(", ")}];`);
  }
  return true;
}
