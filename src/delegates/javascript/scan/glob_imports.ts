// `import "./controllers/*.js"`
import { AssetError } from "../../../errors.ts";
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import { encodePath, resolveUrl } from "../../../sources/paths.ts";
import type { Edit } from "../../../text/code.ts";
import { expandImport } from "../../globs.ts";
import type { Link, Outline } from "../syntax/outline.ts";

/** Replaces each import of a glob with one for each match. */
export function expandGlobImports(
  source: ScanContext,
  { links }: Outline,
): Edit[] {
  return links.filter(({ specifier }) => specifier.value.includes("*"))
    .flatMap((link) => expandLink(source, link));
}

function expandLink(source: ScanContext, link: Link): Edit[] {
  const { start, end, kind, bindings, specifier, type } = link;
  const local = resolveUrl(specifier.value, source.path);
  const matches = local && expandImport(source, local.path, specifier.start);
  if (!matches) return [];

  const [binding, second] = bindings;
  const isAllowed = kind === "star" || kind === "import" && !second &&
      (!binding || binding.imported === "default");
  if (!isAllowed) {
    source.report(
      new AssetError(
        "A glob has only a default export: an array of default exports",
        {
          ...source.locate(start),
          fix: `Write: import all from ${JSON.stringify(specifier.value)}`,
        },
      ),
    );
    return [{ start, end, text: ";" }];
  }

  const names = matches.map((_, index) => `${binding?.name}$glob${index}`);
  const attributes = type ? ` with { type: ${JSON.stringify(type)} }` : "";
  const statements = matches.map(({ path }, index) => {
    const opening = kind === "star"
      ? "export * from"
      : binding
      ? `import ${names[index]} from`
      : "import";
    const url = JSON.stringify(encodePath(path) + local.query);
    return `${opening} ${url}${attributes};`;
  });
  const imports = { start, end, text: statements.join(" ") || ";" };
  if (!binding) return [imports];

  // At the top, as an import is hoisted.
  const array = `const ${binding.name} = [${names.join(", ")}];`;
  return [imports, { start: 0, end: 0, text: array }];
}
