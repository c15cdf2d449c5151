// The names of a dump on a disk that takes several spellings for one name, as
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

  const alike = groupBy(files, ([name]) => foldedName(name));
  for (const [first, ...others] of alike.values()) {
    for (const [name, bytes] of others) {
      if (sameBytes(bytes, first![1])) continue;
      if (!await wouldBeOneFile(folder, first![0], name)) continue;
      throw new DumpError(
        `Cannot write both "${
          first![0]
        }" and "${name}": this disk ignores case`,
        { file: folder.path, fix: "Rename one of them" },
      );
    }
  }
}

/** Those of `obsolete` that are not another spelling of a name in `kept`. */
export function withoutAliases(
  folder: DumpFolder,
  obsolete: readonly string[],
  kept: Iterable<string>,
): string[] {
  const alike = groupBy([...kept], foldedName);
  return obsolete.filter((name) =>
    !alike.get(foldedName(name))
      ?.some((other) => areOneEntry(folder, name, other))
  );
}

/**
 * Gives files and folders the spelling that they have in `current`, as the dump
 * may be copied to a disk where that counts. Only what `own` names is renamed.
 */
export async function respell(
  folder: DumpFolder,
  current: readonly string[],
  own: readonly string[],
): Promise<void> {
  const wanted = withFolders(current);
  const alike = groupBy([...wanted], foldedName);
  for (const old of withFolders(own)) {
    if (wanted.has(old)) continue;
    const [name] = alike.get(foldedName(old)) ?? [];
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

/** Finds out by trying, since each disk folds by rules of its own. */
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
