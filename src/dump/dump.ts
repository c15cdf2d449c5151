import { BOOLEAN, checkOptions } from "../arguments.ts";
import { DumpError, messageOf, ProcessingError } from "../errors.ts";
import {
  dirname,
  foldersAbove,
  isSameEntry,
  realPathIfReadable,
  resolve,
} from "../platform/files.ts";
import { isPermissionError } from "../platform/permissions.ts";
import { mayBeInUse } from "../platform/writes.ts";
import { commit } from "./commit.ts";
import { DumpFolder } from "./folder.ts";
import { type Manifest, readManifest } from "./manifest.ts";
import { type DumpSource, planDump } from "./plan.ts";

/** The options of `dump`. */
export interface DumpOptions {
  /** Deletes all else in the folder. Default: `false`. */
  readonly clear?: boolean | undefined;
  /** Whether to write `/favicon.ico` and its like. Default: `true`. */
  readonly includePristine?: boolean | undefined;
  /** Writes `.br` and `.gz` siblings, and deltas. Default: `false`. */
  readonly compress?: boolean | undefined;
  /** How many releases stay, this one included. Default: all; with `clear`, 1. */
  readonly keep?: number | undefined;
}

/** What a dump must stay clear of. */
export interface Inputs {
  readonly loadPaths: readonly string[];
  /** Every file in them. */
  readonly files: Iterable<string>;
  /** Those that are links. */
  readonly links: ReadonlySet<string>;
}

/** By the system's code for an error. */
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
    keep: [
      "a whole number of releases, one or more",
      (v) => v === Infinity || Number.isInteger(v) && v as number >= 1,
    ],
  });
  const { clear = false, includePristine = true, compress = false } = options;
  const { keep = clear ? 1 : Infinity } = options;
  const folder = new DumpFolder(dir);
  checkClearance(folder.path, source.inputs, clear);
  const { errors } = source.snapshot.contents;
  if (errors.length > 0) throw new ProcessingError(errors);

  const previous = previousManifest(folder, clear);
  const request = { folder, previous, includePristine, compress, keep };
  try {
    await commit(folder, await planDump(source, request), { previous, clear });
  } catch (cause) {
    if (cause instanceof DumpError) throw cause;
    throw new DumpError(`Cannot write the dump: ${messageOf(cause)}`, {
      file: folder.path,
      fix: adviceOn(cause),
      cause,
    });
  }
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

function checkClearance(folder: string, inputs: Inputs, clear: boolean): void {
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
      .some((each) => isSameEntry(each, folder));
  if (clear && holds(resolve())) refuse("the working directory");
  for (const loadPath of inputs.loadPaths) {
    if (holds(loadPath)) refuse(`the load path "${loadPath}"`);
  }

  // Only a link can lead elsewhere than its folder does.
  const folders = new Set<string>();
  for (const file of inputs.files) {
    const isNew = inputs.links.has(file) || !folders.has(dirname(file));
    if (isNew && holds(file)) refuse(`the source file "${file}"`);
    if (!inputs.links.has(file)) folders.add(dirname(file));
  }
}
