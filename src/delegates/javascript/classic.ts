// A script with no module syntax, loaded as a classic one: it keeps its globals.
import { specifierOf } from "../../assets/reference_urls.ts";
import type { Bundle, LinkContext } from "../../pipeline/interface/mod.ts";
import type { Edit } from "../../text/code.ts";
import { isFile, scriptOf } from "./script.ts";
import { writeStyledImport } from "./stylesheets.ts";

/** Leaves a script as it is, but for the URLs of what it imports lazily. */
export async function linkClassic(bundle: LinkContext): Promise<Bundle> {
  const module = await bundle.load(bundle.path, "shared");
  if (Array.isArray(module)) return { parts: [] };
  const script = scriptOf(module)!;

  const edits: Edit[] = [];
  for (const { call, target, miss } of script.lazyImports) {
    if (miss) bundle.warn(miss.warning);
    const { specifier, start, end } = call;
    if (!isFile(target)) {
      const url = target.kind === "external" ? target.url : specifier.value;
      if (url === specifier.value) continue;
      edits.push({ ...specifier, text: JSON.stringify(url) });
      continue;
    }

    const built = await bundle.build(target.path, () => script.locate(start));
    if (!built) continue;
    const url = specifierOf(bundle.options, {
      from: bundle.urlOf(bundle.path),
      to: built.asset.pathVersioned,
    });
    edits.push({ ...specifier, text: `"${url}"` });
    if (built.stylesheets.length === 0) continue;
    edits.push({ start, end, text: writeStyledImport(built.stylesheets) });
  }
  return { parts: [script.edit(edits)], options: { javascript: "concat" } };
}
