import { checkOptions, RECORD, STRING } from "../arguments.ts";
import { type TagOptions, writeTags } from "../assets/tags.ts";
import { AssetNotFoundError } from "../errors.ts";
import { logicalPath } from "../sources/paths.ts";
import type { Published, Snapshot } from "./snapshot.ts";

/** The assets at `paths`, each once; throws for a path or a glob that has none. */
export function assetsAt(
  snapshot: Snapshot,
  paths: readonly string[],
): Published[] {
  const assets = paths.flatMap((path) => {
    if (!isGlob(path, snapshot)) return snapshot.get(path);
    const matches = snapshot.match(path);
    if (matches.length > 0) return matches;
    throw new AssetNotFoundError(
      "The glob matches no script or stylesheet among the entries",
      {
        path: logicalPath(path),
        fix:
          'The only wildcards are "*" and, for any folders, "**/". Correct it, or have the "entries" option, if set, match the files',
      },
    );
  });
  return [...new Set(assets)];
}

/** Whether a caller means `path` as a glob. A file may have a star in its name. */
export function isGlob(path: string, snapshot: Snapshot): boolean {
  return typeof path === "string" && path.includes("*") &&
    !snapshot.find(logicalPath(path));
}

/** The tags that load `entries`. */
export function tagsFor(
  snapshot: Snapshot,
  entries: readonly Published[],
  { hosts, options }: { hosts: readonly string[]; options: TagOptions },
): string[] {
  checkOptions(options, { nonce: STRING, attributes: RECORD });
  const { pins } = snapshot.contents;
  return writeTags(entries, {
    pins,
    find: (path) => snapshot.find(path),
    hostOf: ({ asset, isModule }) => {
      // A module's identity is its URL, so all modules share one host. With an
      // import map, any script may be imported as one.
      const sharesHost = isModule ||
        (pins !== undefined && asset.contentType !== "text/css");
      return hosts[sharesHost ? 0 : hashOf(asset.path) % hosts.length] ?? "";
    },
  }, options);
}

/** Spreads assets over the hosts, in the same way on every machine. */
function hashOf(text: string): number {
  let hash = 0;
  for (const character of text) {
    hash = (hash * 31 + character.codePointAt(0)!) % 0x7fffffff;
  }
  return hash;
}
