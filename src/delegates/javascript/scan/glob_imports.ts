// Expands imports of globs, such as `import "./controllers/*.js"`.
import { AssetError } from "../../../errors.ts";
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import { encodePath, resolveUrl } from "../../../sources/paths.ts";
import type { Edit } from "../../../text/code.ts";
import { expandImport } from "../../globs.ts";
import type { Link, Outline } from "../syntax/outline.ts";

/** The edits that replace each import of a glob with one for each match. */
export function expandGlobImports(
  context: ScanContext,
  { links }: Outline,
): Edit[] {
  return links.filter(({ specifier }) => specifier.value.includes("*"))
    .flatMap((link) => expandLink(context, link));
}

function expandLink(context: ScanContext, link: Link): Edit[] {
  const { start, end, specifier, type } = link;
  const local = resolveUrl(specifier.value, context.path);
  const matches = local && expandImport(context, local.path, specifier.start);
  if (!matches) return [];

  if (!isSupported(link)) {
    context.report(
      new AssetError(
        "A glob has only a default export: an array of default exports",
        {
          ...context.locate(start),
          fix: `Write: import all from ${JSON.stringify(specifier.value)}`,
        },
      ),
    );
    return [{ start, end, text: ";" }];
  }

  const [binding] = link.bindings;
  const names = matches.map((_, index) => `${binding?.name}$glob${index}`);
  const attributes = type ? ` with { type: ${JSON.stringify(type)} }` : "";
  const statements = matches.map(({ path }, index) => {
    const url = JSON.stringify(encodePath(path) + local.query);
    return `${writeOpening(link, names[index]!)} ${url}${attributes};`;
  });
  const imports = { start, end, text: statements.join(" ") || ";" };
  if (!binding) return [imports];

  // The array goes at the top of the file, because an import is hoisted.
  const array = `const ${binding.name} = [${names.join(", ")}];`;
  return [imports, { start: 0, end: 0, text: array }];
}

/** A glob works in `export *`, and in an import of no name or of the default. */
function isSupported({ kind, bindings }: Link): boolean {
  if (kind !== "import") return kind === "star";
  return bindings.length <= 1 &&
    bindings.every(({ imported }) => imported === "default");
}

/** What precedes the specifier in the statement for one match. */
function writeOpening({ kind, bindings }: Link, name: string): string {
  if (kind === "star") return "export * from";
  return bindings.length > 0 ? `import ${name} from` : "import";
}
