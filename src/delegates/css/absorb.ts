// Without the `entries` option, a stylesheet that only works when inlined into
// another is not an entry.
import type { PlanContext } from "../../pipeline/interface/mod.ts";

/** The logical paths of the stylesheets that each entry inlines. */
type InlinedSheets = ReadonlyMap<string, readonly string[]>;

/** Removes from the default entries the stylesheets that Tailwind or PostCSS inline. */
export async function absorbInlinedSheets(context: PlanContext): Promise<void> {
  const entries = context.entriesOf("text/css");
  if (!entries.some((path) => context.isDefaultEntry(path))) return;

  // What the last run inlined goes last: it is likely to be absorbed again, and
  // compiling it alone would only fail.
  const previous = context.memory.inlinedSheets as InlinedSheets | undefined;
  const previousParts = new Set([...previous?.values() ?? []].flat());
  const ordered = entries.toSorted((a, b) =>
    Number(previousParts.has(a)) - Number(previousParts.has(b))
  );

  const inlined = new Map<string, readonly string[]>();
  const absorbed = new Set<string>();
  for (const path of ordered) {
    if (absorbed.has(path)) continue;

    const module = await context.inspect(path);
    // A file that fails to compile, as in mid-edit, keeps its parts of the last run.
    const parts = module.facts ? module.absorbed : previous?.get(path) ?? [];
    if (parts.length > 0) inlined.set(path, parts);

    for (const part of parts.filter((part) => context.isDefaultEntry(part))) {
      absorbed.add(part);
      context.absorb(part, path);
    }
  }
  context.memory.inlinedSheets = inlined;
}
