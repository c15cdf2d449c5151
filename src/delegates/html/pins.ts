import type { BuildContext } from "../../pipeline/interface/mod.ts";
import { expandFolderPins } from "../../resolver/folder_pins.ts";

/** The names of the import map, with their targets, where modules load through one. */
export function mappedNames(
  context: BuildContext,
): Map<string, string> | undefined {
  const { importMap } = context.options;
  return importMap &&
    expandFolderPins(importMap, (folder) =>
      context.glob(`${folder}**`)
        .filter(({ contentType }) => contentType === "text/javascript")
        .map(({ path }) => path));
}
