// Links a classic script with no module syntax, whose top-level names stay global.
import { specifierOf } from "../../assets/reference_urls.ts";
import type { Bundle, LinkContext } from "../../pipeline/interface/mod.ts";
import type { Edit } from "../../text/code.ts";
import { isFile, scriptOf } from "./script.ts";
import { writeStyledImport } from "./stylesheets.ts";

/** Leaves a script as it is, except for the URLs in its `import()` calls. */
export async function linkClassic(context: LinkContext): Promise<Bundle> {
  const module = await context.load(context.path, "shared");
  if (Array.isArray(module)) return { parts: [] };
  const script = scriptOf(module)!;

  const edits: Edit[] = [];
  for (const { call, target, miss } of script.lazyImports) {
    if (miss) context.warn(miss.warning);
    const { specifier, start, end } = call;
    if (!isFile(target)) {
      const url = target.kind === "external" ? target.url : specifier.value;
      if (url !== specifier.value) {
        edits.push({ ...specifier, text: JSON.stringify(url) });
      }
      continue;
    }

    const built = await context.build(target.path, () => script.locate(start));
    if (!built) continue;
    const url = specifierOf(context.options, {
      from: context.urlOf(context.path),
      to: built.asset.pathVersioned,
    });
    edits.push({ ...specifier, text: `"${url}"` });
    if (built.stylesheets.length > 0) {
      edits.push({ start, end, text: writeStyledImport(built.stylesheets) });
    }
  }
  return { parts: [script.edit(edits)], options: { javascript: "concat" } };
}
