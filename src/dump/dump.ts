import { BOOLEAN, checkOptions } from "../arguments.ts";
import { DumpError, messageOf, ProcessingError } from "../errors.ts";
import { isSameEntry, realPathIfReadable } from "../platform/files.ts";
import { dirname, foldersAbove, resolve } from "../platform/paths.ts";
import { isPermissionError } from "../platform/permissions.ts";
import { mayBeInUse } from "../platform/writes.ts";
import { commit } from "./commit.ts";
import { DumpFolder } from "./folder.ts";
import { type Manifest, readManifest } from "./manifest.ts";
import { type DumpSource, planDump } from "./plan.ts";

/** The options of `dump`. */
export interface DumpOptions {
  /** Deletes everything else in the folder. Default: `false`. */
  readonly clear?: boolean | undefined;
  /** Whether to write `/favicon.ico` and its like. Default: `true`. */
  readonly includePristine?: boolean | undefined;
  /** Writes `.br` and `.gz` siblings, and deltas. Default: `false`. */
  readonly compress?: boolean | undefined;
  /** How many releases stay, this one included. Default: all; with `clear`, 1. */
  readonly keep?: number | undefined;
}

/** The sources, which a dump must never overwrite or delete. */
interface Inputs {
  readonly loadPaths: readonly string[];
  /** Every file in the load paths. */
  readonly files: Iterable<string>;
  /** The files that are symbolic links. */
  readonly links: ReadonlySet<string>;
}

/** The fix to suggest for parent system error code; the first match wins. */
const ADVICE: readonly [RegExp, string][] = [
  [/^E(?:NOSPC|DQUOT|FBIG)$/, "Check the free space, and dump again"],
  [/^E(?:ACCES|PERM|ROFS)$/, "Check the permissions, and dump again"],
  [
    /^E(?:EXIST|NOTDIR|ISDIR|NOTEMPTY)$/,
    "Remove the file or folder that is in the way, and dump again",
  ],
  [/^ENAMETOOLONG$/, "Give the asset or the folder a shorter name"],
  [/^E[A-Z]+$/, "Check the disk, and dump again"],
];

/** Writes a snapshot and its manifest into `dir`. */
export async function dump(
  source: DumpSource & { readonly inputs: Inputs },
  dir: string | URL,
  options: DumpOptions,
): Promise<void> {
  checkOptions(options, {
    clear: BOOLEAN,
    includePristine: BOOLEAN,
    compress: BOOLEAN,
    keep: ["a whole number of releases, one or more", isReleaseCount],
  });
  const { clear = false, includePristine = true, compress = false } = options;
  const { keep = clear ? 1 : Infinity } = options;

  const folder = new DumpFolder(dir);
  checkHoldsNoInput(folder.path, source.inputs, clear);
  const { errors } = source.snapshot.contents;
  if (errors.length > 0) throw new ProcessingError(errors);

  const previous = previousManifest(folder, clear);
  const request = { folder, previous, includePristine, compress, keep };
  try {
    const plan = await planDump(source, request);
    await commit(folder, plan, { previous, clear });
  } catch (cause) {
    if (cause instanceof DumpError) throw cause;
    throw new DumpError(`Cannot write the dump: ${messageOf(cause)}`, {
      file: folder.path,
      fix: adviceOn(cause),
      cause,
    });
  }
}

function isReleaseCount(value: unknown): boolean {
  if (typeof value !== "number") return false;
  return value === Infinity || (Number.isInteger(value) && value >= 1);
}

function adviceOn(error: unknown): string {
  if (isPermissionError(error)) {
    return "Run Deno with --allow-read and --allow-write for this folder";
  }
  if (mayBeInUse(error)) {
    return "Close the program that has the file open, or check the permissions, and dump again";
  }
  const { code } = Object(error);
  return ADVICE.find(([codes]) => codes.test(code))?.[1] ??
    'See the "cause" of this error for where it arose';
}

/**
 * The manifest that `folder` has so far. With `clear`, a bad one is ignored.
 */
function previousManifest(
  folder: DumpFolder,
  clear: boolean,
): Manifest | undefined {
  try {
    return readManifest(folder);
  } catch (error) {
    if (!clear) throw error;
    return undefined;
  }
}

function checkHoldsNoInput(
  folder: string,
  inputs: Inputs,
  clear: boolean,
): void {
  const refuse = (what: string): never => {
    const action = clear ? "clear" : "dump into";
    throw new DumpError(`Refusing to ${action} a folder that holds ${what}`, {
      file: folder,
      fix: 'Dump into a folder of its own, such as "dist"',
    });
  };
  // Not every system gives a real path in the case that it has on disk.
  const holds = (path: string): boolean =>
    foldersAbove(realPathIfReadable(path))
      .some((parent) => isSameEntry(parent, folder));

  if (clear && holds(resolve())) refuse("the working directory");
  for (const loadPath of inputs.loadPaths) {
    if (holds(loadPath)) refuse(`the load path "${loadPath}"`);
  }

  // One check for each folder is enough, except for links, which lead anywhere.
  const checkedFolders = new Set<string>();
  for (const file of inputs.files) {
    if (!inputs.links.has(file)) {
      if (checkedFolders.has(dirname(file))) continue;
      checkedFolders.add(dirname(file));
    }
    if (holds(file)) refuse(`the source file "${file}"`);
  }
}
