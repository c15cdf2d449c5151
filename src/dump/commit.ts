// Writes a dump so that, wherever the process is killed, the folder holds one
// whole release. Every file is first written to a staging folder; renaming the
// manifest then makes the new release the current one.
import { integrityOf } from "../assets/fingerprints.ts";
import { dirname } from "../platform/paths.ts";
import {
  listTree,
  moveFile,
  removeEmptyFolders,
  removeTree,
  syncFolder,
  writeDurably,
} from "../platform/writes.ts";
import { MANIFEST_NAME, STAGING_NAME } from "../sources/listing.ts";
import {
  type Bytes,
  decodeText,
  encodeText,
  sameBytes,
} from "../text/bytes.ts";
import {
  type DumpFolder,
  fileNameOf,
  siblingNamesOf,
  stagedNameOf,
} from "./folder.ts";
import { islandsNameOf } from "./islands.ts";
import type { Manifest } from "./manifest.ts";
import { checkNames, respell, withoutAliases } from "./names.ts";
import type { DumpPlan } from "./plan.ts";

/**
 * Lists the files that Darkroom may have written, so that the next dump can
 * clean up after one that was killed. A compressed sibling has no integrity.
 */
type Journal = [name: string, integrity: string | null][];

/** A staged file, and where it belongs. Both are absolute paths. */
interface Move {
  readonly from: string;
  readonly to: string;
}

const JOURNAL_NAME = `${STAGING_NAME}/journal`;
/** The name of a compressed copy, or of a delta. */
const SIBLING = /\.(?:br|gz|[\da-f]{32}\.dcz)$/;

/** Writes `plan`, then removes obsolete files or, with `clear`, all others. */
export async function commit(
  folder: DumpFolder,
  plan: DumpPlan,
  { previous, clear }: { previous: Manifest | undefined; clear: boolean },
): Promise<void> {
  const written = [...plan.versioned, ...plan.plain];
  await checkNames(folder, written);

  const kept = journalOf(plan.manifest);
  const earlier = [...readJournal(folder), ...journalOf(previous)];
  await writeRelease(folder, plan, [...earlier, ...kept]);

  const ownNames = clear
    ? await listTree(folder.path)
    : earlier.map(([name]) => name);
  await respell(folder, written.map(([name]) => name), ownNames);

  const keptNames = new Set([MANIFEST_NAME, ...kept.map(([name]) => name)]);
  const obsolete = clear
    ? (await listTree(folder.path)).filter((name) => !keptNames.has(name))
    : await ownFiles(folder, earlier.filter(([name]) => !keptNames.has(name)));
  const removable = withoutAliases(folder, obsolete, keptNames);
  await removeAll(folder, [...removable, STAGING_NAME]);
}

/** Stages every file, then moves them into place in an order that is safe. */
async function writeRelease(
  folder: DumpFolder,
  { manifest, versioned, plain }: DumpPlan,
  journal: Journal,
): Promise<void> {
  const staging = new Staging(folder);
  let moves;
  try {
    moves = {
      journal: await staging.add([[JOURNAL_NAME, encodeJson(journal)]]),
      versioned: await staging.add(versioned),
      plain: await staging.add(plain),
      manifest: await staging.add([[MANIFEST_NAME, encodeJson(manifest)]]),
    };
  } catch (error) {
    await staging.discard();
    throw error;
  }

  await moveDurably([...moves.journal, ...moves.versioned]);
  await moveDurably(moves.manifest);
  // Until these have moved, `load` finds them in the staging folder.
  await moveDurably(moves.plain);
}

/** Writes files to the staging folder, each under a name from its content. */
class Staging {
  readonly #folder: DumpFolder;
  readonly #names = new Set<string>();
  readonly #written: string[] = [];

  constructor(folder: DumpFolder) {
    this.#folder = folder;
  }

  /** Stages the `files` that differ from what the folder has. */
  async add(files: Iterable<[name: string, Bytes]>): Promise<Move[]> {
    const moves: Move[] = [];
    for (const [name, bytes] of files) {
      if (this.#holds(name, bytes)) continue;

      const stagedName = this.#reserveName(await integrityOf(bytes));
      // After a killed dump, the current release may be served from this file.
      const isStaged = this.#holds(stagedName, bytes);
      const from = this.#folder.locate(stagedName);
      const to = this.#folder.locate(name);
      if (!isStaged) {
        this.#written.push(from);
        await writeDurably(from, bytes);
      }
      moves.push({ from, to });
    }
    return moves;
  }

  /** Deletes the files that `add` wrote. */
  async discard(): Promise<void> {
    const folder = this.#folder;
    for (const file of this.#written) await removeTree(file);
    await removeEmptyFolders(folder.locate(STAGING_NAME), folder.path);
  }

  #holds(name: string, bytes: Bytes): boolean {
    const present = this.#folder.read(name);
    return present !== undefined && sameBytes(present, bytes);
  }

  /** Files with the same content each need a staged copy to move. */
  #reserveName(integrity: string): string {
    let name = stagedNameOf(integrity);
    while (this.#names.has(name)) name += "+";
    this.#names.add(name);
    return name;
  }
}

/** Moves files, and flushes their folders so that this survives a power cut. */
async function moveDurably(moves: readonly Move[]): Promise<void> {
  for (const { from, to } of moves) await moveFile(from, to);
  const folders = new Set(moves.map(({ to }) => dirname(to)));
  for (const folder of folders) await syncFolder(folder);
}

async function removeAll(
  folder: DumpFolder,
  names: readonly string[],
): Promise<void> {
  for (const name of names) {
    const file = folder.locate(name);
    await removeTree(file);
    await removeEmptyFolders(dirname(file), folder.path);
  }
}

function encodeJson(value: unknown): Bytes {
  return encodeText(`${JSON.stringify(value, null, 2)}\n`);
}

function journalOf(manifest: Manifest | undefined): Journal {
  if (!manifest) return [];

  const journal: Journal = [];
  for (const release of [manifest.files, ...manifest.earlier]) {
    for (const [url, file] of Object.entries(release)) {
      journal.push([fileNameOf(url), file.integrity]);
      for (const name of siblingNamesOf(url, file)) journal.push([name, null]);
    }
  }

  const { islands } = manifest;
  if (islands) journal.push([islandsNameOf(islands), islands]);
  return journal;
}

function readJournal(folder: DumpFolder): Journal {
  try {
    const journal: Journal = JSON.parse(decodeText(folder.read(JOURNAL_NAME)!));
    return journal.filter(([name]) => typeof name === "string");
  } catch {
    return [];
  }
}

/** The `files` that still hold what Darkroom wrote, or that are siblings. */
async function ownFiles(folder: DumpFolder, files: Journal): Promise<string[]> {
  const own = new Set<string>();
  for (const [name, integrity] of files) {
    if (own.has(name)) continue;
    const bytes = readIfInside(folder, name);
    if (!bytes) continue;

    const isOwn = integrity
      ? await integrityOf(bytes) === integrity
      : SIBLING.test(name);
    if (isOwn) own.add(name);
  }
  return [...own];
}

function readIfInside(folder: DumpFolder, name: string): Bytes | undefined {
  try {
    return folder.read(name);
  } catch {
    return undefined;
  }
}
