// Changes a folder so that, wherever it is stopped, the folder holds one whole
// release. Everything is first written aside; one rename, of the manifest,
// then makes the new release the current one.
import { integrityOf } from "../assets/fingerprints.ts";
import { dirname } from "../platform/files.ts";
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
import { type DumpFolder, namesOf, stagedNameOf } from "./folder.ts";
import { islandsNameOf } from "./islands.ts";
import type { Manifest } from "./manifest.ts";
import { checkNames, respell, withoutAliases } from "./names.ts";
import type { Plan } from "./plan.ts";

/**
 * Lists the files that may be Darkroom's, so that a dump which was stopped
 * leaves none for ever. Each name comes with the integrity it would have.
 */
type Journal = [name: string, integrity: string | null][];

const JOURNAL_NAME = `${STAGING_NAME}/journal`;
const SIBLING = /\.(?:br|gz|[\da-f]{32}\.dcz)$/;

/** Writes `plan`; then removes what is obsolete or, if `clear`, all else. */
export async function commit(
  folder: DumpFolder,
  { manifest, versioned, plain }: Plan,
  { previous, clear }: { previous: Manifest | undefined; clear: boolean },
): Promise<void> {
  const written = [...versioned, ...plain];
  await checkNames(folder, written);

  const kept = journalOf(manifest);
  const earlier = [...readJournal(folder), ...journalOf(previous)];
  const journal = [...earlier, ...kept];
  const json = (value: unknown): Bytes =>
    encodeText(`${JSON.stringify(value, null, 2)}\n`);
  const stage = new Stage(folder);
  let steps;
  try {
    steps = {
      journal: await stage.add([[JOURNAL_NAME, json(journal)]]),
      versioned: await stage.add(versioned),
      plain: await stage.add(plain),
      manifest: await stage.add([[MANIFEST_NAME, json(manifest)]]),
    };
  } catch (error) {
    await stage.discard();
    throw error;
  }

  for (const move of [...steps.journal, ...steps.versioned]) await move();
  await stage.sync();
  for (const move of steps.manifest) await move();
  await stage.sync();
  // Until these have moved, `load` finds them where they wait.
  for (const move of steps.plain) await move();
  await stage.sync();

  const ownNames = clear
    ? await listTree(folder.path)
    : earlier.map(([name]) => name);
  await respell(folder, written.map(([name]) => name), ownNames);

  const names = new Set([MANIFEST_NAME, ...kept.map(([name]) => name)]);
  const obsolete = clear
    ? (await listTree(folder.path)).filter((name) => !names.has(name))
    : await ownFiles(folder, journal.filter(([name]) => !names.has(name)));
  for (
    const name of [...withoutAliases(folder, obsolete, names), STAGING_NAME]
  ) {
    const file = folder.locate(name);
    await removeTree(file);
    await removeEmptyFolders(dirname(file), folder.path);
  }
}

/** Files that are written and flushed, and wait to be moved into place. */
class Stage {
  readonly #folder: DumpFolder;
  readonly #staged = new Set<string>();
  readonly #written: string[] = [];
  readonly #touched = new Set<string>();

  constructor(folder: DumpFolder) {
    this.#folder = folder;
  }

  /** Writes those of `files` that differ; gives what moves each into place. */
  async add(
    files: Iterable<[string, Bytes]>,
  ): Promise<(() => Promise<void>)[]> {
    const moves = [];
    for (const [name, bytes] of files) {
      const present = this.#folder.read(name);
      if (present && sameBytes(present, bytes)) continue;
      let staged = stagedNameOf(await integrityOf(bytes));
      while (this.#staged.has(staged)) staged += "+";
      this.#staged.add(staged);
      const waiting = this.#folder.read(staged);
      const [from, to] = [staged, name].map((n) => this.#folder.locate(n));
      // The current release may be the one that waits there.
      if (!waiting || !sameBytes(waiting, bytes)) {
        this.#written.push(from!);
        await writeDurably(from!, bytes);
      }
      moves.push(() => {
        this.#touched.add(dirname(to!));
        return moveFile(from!, to!);
      });
    }
    return moves;
  }

  /** Has the moves so far outlast a power cut. */
  async sync(): Promise<void> {
    for (const folder of this.#touched) await syncFolder(folder);
    this.#touched.clear();
  }

  /** Gives back the space that was taken. */
  async discard(): Promise<void> {
    const folder = this.#folder;
    for (const file of this.#written) await removeTree(file);
    await removeEmptyFolders(folder.locate(STAGING_NAME), folder.path);
  }
}

function journalOf(manifest: Manifest | undefined): Journal {
  const releases = manifest ? [manifest.files, ...manifest.earlier] : [];
  const served = releases.flatMap(Object.entries).flatMap(([url, file]) =>
    namesOf(url, file).map((name, index): Journal[number] => [
      name,
      index === 0 ? file.integrity : null,
    ])
  );
  const islands = manifest?.islands;
  return islands ? [...served, [islandsNameOf(islands), islands]] : served;
}

function readJournal(folder: DumpFolder): Journal {
  try {
    const journal: Journal = JSON.parse(decodeText(folder.read(JOURNAL_NAME)!));
    return journal.filter(([name]) => typeof name === "string");
  } catch {
    return [];
  }
}

/** Those that still hold what Darkroom wrote, and their siblings. */
async function ownFiles(folder: DumpFolder, files: Journal): Promise<string[]> {
  const own = new Set<string>();
  for (const [name, integrity] of files) {
    const bytes = own.has(name) ? undefined : readIfInside(folder, name);
    const isOwn = bytes &&
      (integrity ? await integrityOf(bytes) === integrity : SIBLING.test(name));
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
