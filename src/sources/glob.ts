import { join, resolve } from "../platform/paths.ts";
import type { Disk } from "./disk.ts";
import { segmentSource } from "./patterns.ts";

/**
 * The files that the absolute path `pattern` matches, in order. `*` stands for
 * any part of a name, and a `**` segment for any depth of folders. Neither
 * matches hidden names.
 */
export function expandGlob(disk: Disk, pattern: string): string[] {
  const star = pattern.indexOf("*");
  if (star < 0) return [pattern];

  // The walk starts in the last folder before the first wildcard.
  const root = /^.*[/\\]/s.exec(pattern.slice(0, star))![0];
  const segments = pattern.slice(root.length).split(/[/\\]/);
  return [...walk(disk, resolve(root), segments)];
}

function* walk(
  disk: Disk,
  folder: string,
  segments: readonly string[],
): Generator<string> {
  const [segment = "*", ...rest] = segments;
  if (segment === "**") yield* walk(disk, folder, rest);

  const matcher = new RegExp(`^${segmentSource(segment.normalize("NFC"))}$`);
  const entries = disk.folders.readIfPresent(folder) ?? [];
  for (const { name, isFolder, isLink } of entries) {
    // macOS may list a name with its accents decomposed.
    if (!matcher.test(name.normalize("NFC"))) continue;

    const path = join(folder, name);
    if (segment === "**") {
      // Following links to any depth could loop.
      if (isFolder && !isLink) yield* walk(disk, path, segments);
    } else if (rest.length > 0) {
      if (isFolder) yield* walk(disk, path, rest);
    } else if (!isFolder) {
      yield path;
    }
  }
}
