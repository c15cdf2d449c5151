// Expands each pinned folder into a pin for each of its modules, because a
// browser's import map cannot list a folder.
import { alphabetically, isRemote, logicalPath } from "../sources/paths.ts";
import { findMapping } from "./config/import_map.ts";

/**
 * `pins`, with a name for each module below a pinned folder: its path with no
 * extension, or for an `index` that of its folder.
 */
export function expandFolderPins(
  pins: ReadonlyMap<string, string>,
  scriptsBelow: (folder: string) => readonly string[],
): Map<string, string> {
  const expanded = new Map<string, string>();
  for (const [pin, target] of pins) {
    const folder = logicalPath(target).replace(/\/?$/, "/");
    const isFolder = pin.endsWith("/") && !isRemote(target);
    const paths = isFolder ? scriptsBelow(folder).toSorted(alphabetically) : [];
    if (paths.length === 0) expanded.set(pin, target);

    for (const path of paths) {
      const stem = pin + path.slice(folder.length).replace(/\.[^./]+$/, "");
      const name = stem.replace(/\/index$/, "");
      // As in an import: a closer pin wins, and "a.js" over "a/index.js".
      const isTaken = pins.has(name) || expanded.has(name) ||
        findMapping(pins, stem)!.name !== pin;
      if (!isTaken) expanded.set(name, path);
    }
  }
  return expanded;
}
