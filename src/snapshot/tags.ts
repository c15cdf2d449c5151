import { checkOptions, RECORD, STRING } from "../arguments.ts";
import { type TagOptions, writeTags } from "../delegates/html/tags.ts";
import type { Snapshot } from "./snapshot.ts";

/** The tags that load the assets at `paths`. */
export function tagsFor(
  snapshot: Snapshot,
  paths: readonly string[],
  { hosts, options }: { hosts: readonly string[]; options: TagOptions },
): string[] {
  checkOptions(options, { nonce: STRING, attributes: RECORD });
  const { pins } = snapshot.contents;
  const entries = new Set(paths.map((p) => snapshot.get(p)));
  return writeTags([...entries], {
    pins,
    find: (path) => snapshot.find(path),
    hostOf: ({ asset, isModule }) => {
      // A module is told apart by its URL, so all of them share one host.
      const sharesHost = isModule || pins && asset.contentType !== "text/css";
      return hosts[sharesHost ? 0 : hashOf(asset.path) % hosts.length] ?? "";
    },
  }, options);
}

function hashOf(text: string): number {
  let hash = 0;
  for (const character of text) {
    hash = (hash * 31 + character.codePointAt(0)!) % 0x7fffffff;
  }
  return hash;
}
