// Handles the names of a dump on a disk that ignores case or Unicode form, as
// those of Windows and macOS do.
import { groupBy } from "../collections.ts";
import { DumpError } from "../errors.ts";
import { isSameEntry, realPath } from "../platform/files.ts";
import {
  basename,
  dirname,
  foldedName,
  isForbiddenName,
  join,
} from "../platform/paths.ts";
import {
  moveFile,
  removeEmptyFolders,
  removeTree,
  writeDurably,
} from "../platform/writes.ts";
import { STAGING_NAME } from "../sources/listing.ts";
import { type Bytes, sameBytes } from "../text/bytes.ts";
import type { DumpFolder } from "./folder.ts";

const TRIAL_NAME = `${STAGING_NAME}/trial`;

/** Throws unless the disk can hold each of `files` under its own name. */
export async function checkNames(
  folder: DumpFolder,
  files: readonly [name: string, bytes: Bytes][],
): Promise<void> {
  for (const [name] of files) {
    const forbidden = name.split("/").find(isForbiddenName);
    if (forbidden === undefined) continue;
    throw new DumpError(
      `Cannot write "${name}": Windows forbids the name "${forbidden}"`,
      { file: folder.path, fix: 'Rename the asset, or change the "prefix"' },
    );
  }

  const byFoldedName = groupBy(files, ([name]) => foldedName(name));
  for (const [first, ...others] of byFoldedName.values()) {
    const [firstName, firstBytes] = first!;
    for (const [name, bytes] of others) {
      if (sameBytes(bytes, firstBytes)) continue;
      if (!await wouldBeOneFile(folder, firstName, name)) continue;
      throw new DumpError(
        `Cannot write both "${firstName}" and "${name}": this disk ignores case`,
        { file: folder.path, fix: "Rename one of them" },
      );
    }
  }
}

/** The `obsolete` names that are not another spelling of a file in `kept`. */
export function withoutAliases(
  folder: DumpFolder,
  obsolete: readonly string[],
  kept: Iterable<string>,
): string[] {
  const byFoldedName = groupBy([...kept], foldedName);
  return obsolete.filter((name) => {
    const spellings = byFoldedName.get(foldedName(name)) ?? [];
    return !spellings.some((other) => areOneEntry(folder, name, other));
  });
}

/**
 * Renames files and folders to the spelling that they have in `current`, as the
 * dump may be copied to a disk where case matters. Only the names in
 * `ownNames`, and their folders, are touched.
 */
export async function respell(
  folder: DumpFolder,
  current: readonly string[],
  ownNames: readonly string[],
): Promise<void> {
  const wanted = withFolders(current);
  const byFoldedName = groupBy([...wanted], foldedName);
  for (const old of withFolders(ownNames)) {
    if (wanted.has(old)) continue;
    const [name] = byFoldedName.get(foldedName(old)) ?? [];
    if (name !== undefined && areOneEntry(folder, old, name)) {
      await moveFile(folder.locate(old), folder.locate(name));
    }
  }
}

/** `names`, each after the folders that lead to it. */
function withFolders(names: readonly string[]): Set<string> {
  return new Set(names.flatMap((name) => {
    const steps = name.split("/");
    return steps.map((_, index) => steps.slice(0, index + 1).join("/"));
  }));
}

function areOneEntry(folder: DumpFolder, a: string, b: string): boolean {
  const locate = (name: string): string =>
    join(realPath(join(folder.path, dirname(name))), basename(name));
  return isSameEntry(locate(a), locate(b));
}

/**
 * Whether the disk takes `a` and `b` for one name. Each disk has its own rules,
 * so this writes a trial file.
 */
async function wouldBeOneFile(
  folder: DumpFolder,
  a: string,
  b: string,
): Promise<boolean> {
  const trial = folder.locate(TRIAL_NAME);
  try {
    await writeDurably(join(trial, a), new Uint8Array());
    return isSameEntry(join(trial, a), join(trial, b));
  } finally {
    await removeTree(trial);
    await removeEmptyFolders(dirname(trial), folder.path);
  }
}
