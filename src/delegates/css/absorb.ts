// With no `entries`, a stylesheet that only works within another is no entry.
import type { PlanContext } from "../../pipeline/interface/mod.ts";

/** Takes what Tailwind and PostCSS inline, and could not compile alone, off the entries. */
export async function absorbInlinedSheets(
  planning: PlanContext,
): Promise<void> {
  const earlier = planning.memory.inlinedSheets as
    | ReadonlyMap<string, readonly string[]>
    | undefined;
  const inlined = new Map<string, readonly string[]>();
  const absorbed = new Set<string>();

  // What was a part before likely is one still, and would only fail on its own.
  const wereParts = new Set([...earlier?.values() ?? []].flat());
  const entries = planning.entriesOf("text/css");
  if (!entries.some((path) => planning.isDefaultEntry(path))) return;
  const ordered = entries.toSorted((a, b) =>
    Number(wereParts.has(a)) - Number(wereParts.has(b))
  );

  for (const path of ordered) {
    if (absorbed.has(path)) continue;
    const module = await planning.inspect(path);
    // A file that is half written counts as it did before.
    const parts = module.facts ? module.absorbed : earlier?.get(path) ?? [];
    if (parts.length > 0) inlined.set(path, parts);
    for (const part of parts.filter((each) => planning.isDefaultEntry(each))) {
      absorbed.add(part);
      planning.absorb(part, path);
    }
  }
  planning.memory.inlinedSheets = inlined;
}
