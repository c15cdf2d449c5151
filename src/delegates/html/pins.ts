import type { BuildContext } from "../../pipeline/interface/mod.ts";
import { expandFolderPins } from "../../resolver/folder_pins.ts";

/**
 * The target of each name in the `importMap` option, with folders expanded to
 * their scripts. `undefined` if modules do not load through an import map.
 */
export function importMapPins(
  context: BuildContext,
): Map<string, string> | undefined {
  const { importMap } = context.options;
  if (!importMap) return undefined;

  const scriptsBelow = (folder: string): string[] =>
    context.glob(`${folder}**`)
      .filter(({ contentType }) => contentType === "text/javascript")
      .map(({ path }) => path);
  return expandFolderPins(importMap, scriptsBelow);
}
