// Notices changes to what a build read. Events only say where to look: what
// counts is comparing with the disk, which also happens now and then without them.
import {
  basename,
  dirname,
  fileStatus,
  realPath,
  realPathIfReadable,
} from "../platform/files.ts";
import { mayRead } from "../platform/permissions.ts";
import { delay, whenIdle } from "../platform/timers.ts";
import { watchFolder } from "../platform/watch.ts";
import type { Disk } from "../sources/disk.ts";

/** Long enough for the events of a save to arrive. */
const SETTLE_MS = 2;
/** Many programs empty or remove a file just before they write it. */
const REWRITE_MS = 40;
/** Up to this many files, a folder is compared whole at once. */
const LARGE_FOLDER = 100;
/** The rest of a larger one is compared once pages have had the edit that was named. */
const SWEEP_MS = 150;
/** Without an event a run looks at every folder, which is worth a wait to avoid. */
const FOLDERS_PER_MS = 20;
const MAX_WAIT_MS = 25;
const POLL_MS = { watching: 1000, blind: 200 };
/** Polling rests this many times as long as it works. */
const POLL_REST = 50;
const POLL_BATCH = 200;

/** The paths that an event may concern, by the name that it would give. */
type Group = Map<string, string[]>;

/** Stands for the folder itself among those names. */
const OWN_NAME = "";

/** Calls back with the paths that changed. */
export class Watcher {
  /** Whether some folder cannot be watched, so that only looking tells. */
  isBlind = false;
  readonly #disk: Disk;
  readonly #onChange: (paths: ReadonlySet<string>) => void;
  /** By real folder. */
  #groups = new Map<string, Group>();
  readonly #watches = new Map<string, { stamp: unknown; stop(): void }>();
  /** The folders that had events, and the names that those gave. */
  readonly #suspects = new Map<string, Set<string>>();
  /** Those in which only the named files have been compared so far. */
  readonly #unswept = new Set<string>();
  #settling: Promise<void> | undefined;
  #generation = -1;
  #isClosed = false;

  constructor(disk: Disk, onChange: (paths: ReadonlySet<string>) => void) {
    this.#disk = disk;
    this.#onChange = onChange;
    this.#poll();
  }

  /** Watches what the latest run read. `links` are those files that are links. */
  update(links: ReadonlySet<string>): void {
    const { files, folders } = this.#disk;
    const generation = files.generation + folders.generation;
    // A link may have been pointed elsewhere.
    const isSame = generation === this.#generation && links.size === 0;
    if (this.#isClosed || isSame) return;
    this.#generation = generation;
    this.#groups = groupByFolder(this.#disk, links);
    for (const [folder, { stop }] of this.#watches) {
      if (this.#groups.has(folder)) continue;
      stop();
      this.#watches.delete(folder);
    }
    for (const folder of this.#groups.keys()) {
      if (this.#watches.has(folder)) continue;
      this.#watch(folder);
      // It may have changed between being read and being watched.
      this.#suspect(folder);
    }
  }

  /** Reports what has changed by now, going by events and by a look at `paths`. */
  async settle(paths: Iterable<string> = []): Promise<void> {
    await (this.#settling ?? delay(SETTLE_MS));
    while (this.#settling) await this.#settling;
    this.#report([...this.#changedAmong(paths), ...this.#sweep()]);
  }

  /** Gives events time to come, as far as that pays, or until `hasNews`. */
  async awaitEvents(hasNews: () => boolean): Promise<void> {
    const limit = Math.min(this.#groups.size / FOLDERS_PER_MS, MAX_WAIT_MS);
    const end = performance.now() + limit;
    do await this.settle(); while (!hasNews() && performance.now() < end);
  }

  /** Stops watching and polling. */
  close(): void {
    this.#isClosed = true;
    for (const { stop } of this.#watches.values()) stop();
    this.#watches.clear();
  }

  /** A folder that was replaced has lost its watcher, so any change renews that. */
  #watch(folder: string): void {
    const stamp = fileStatus(folder)?.stamp;
    const known = this.#watches.get(folder);
    if (this.#isClosed || known && known.stamp === stamp) return;
    known?.stop();
    const goBlind = (): void => void (this.isBlind = true);
    const stop = watchFolder(
      folder,
      (name) => this.#suspect(folder, name),
      goBlind,
    );
    this.#watches.set(folder, { stamp, stop });
  }

  #suspect(folder: string, name = OWN_NAME): void {
    const names = this.#suspects.get(folder) ?? new Set([OWN_NAME]);
    this.#suspects.set(folder, names.add(name));
    this.#settling ??= this.#inspect();
  }

  /** A large folder takes long to compare, so the named files come first. */
  #look(): string[] {
    const named = [...this.#suspects].flatMap(([folder, names]) => {
      this.#unswept.add(folder);
      return [...names].flatMap((name) =>
        this.#groups.get(folder)?.get(name) ?? []
      );
    });
    const changed = this.#changedAmong(named);
    const isEdit = changed.length > 0 &&
      changed.every((path) => this.#disk.files.knows(path));
    const isLarge = [...this.#unswept]
      .some((folder) => (this.#groups.get(folder)?.size ?? 0) > LARGE_FOLDER);
    return isEdit && isLarge ? changed : [...changed, ...this.#sweep()];
  }

  /** Events may be merged or lost, so each is a cue for its whole folder. */
  #sweep(): string[] {
    const paths = [...this.#unswept]
      .flatMap((folder) => pathsOf(this.#groups.get(folder)));
    this.#unswept.clear();
    return this.#changedAmong(paths);
  }

  async #inspect(): Promise<void> {
    await delay(SETTLE_MS);
    let changed = this.#look();
    if (changed.some((path) => !fileStatus(path)?.size)) {
      await delay(REWRITE_MS);
      changed = this.#look();
    }
    for (const [folder, { stamp }] of this.#watches) {
      if (!stamp || this.#suspects.has(folder)) this.#watch(folder);
    }
    this.#suspects.clear();
    this.#settling = undefined;
    this.#report(changed);
    whenIdle(() => this.#report(this.#sweep()), SWEEP_MS);
  }

  async #poll(): Promise<void> {
    for (let busy = 0; !this.#isClosed;) {
      const least = this.isBlind ? POLL_MS.blind : POLL_MS.watching;
      await delay(Math.max(least, busy * POLL_REST), { keepsAlive: false });
      busy = 0;
      let count = 0;
      for (const [folder, group] of this.#groups) {
        if (this.#watches.has(folder)) this.#watch(folder);
        for (const path of pathsOf(group)) {
          if (++count % POLL_BATCH === 0) await delay(0, { keepsAlive: false });
          if (this.#isClosed) return;
          const start = performance.now();
          const hasChanged = this.#disk.hasChanged(path);
          busy += performance.now() - start;
          if (!hasChanged) continue;
          this.#suspect(folder);
          break;
        }
      }
    }
  }

  #changedAmong(paths: Iterable<string>): string[] {
    return [...paths].filter((path) => this.#disk.hasChanged(path));
  }

  #report(changed: readonly string[]): void {
    if (changed.length > 0 && !this.#isClosed) this.#onChange(new Set(changed));
  }
}

function pathsOf(group: Group | undefined): string[] {
  return [...group?.values() ?? []].flat();
}

function groupByFolder(
  disk: Disk,
  links: ReadonlySet<string>,
): Map<string, Group> {
  const reals = new Map<string, string>();
  const groups = new Map<string, Group>();
  function add(path: string, folder: string, name: string): void {
    if (!reals.has(folder)) reals.set(folder, nearestExisting(folder));
    const real = reals.get(folder)!;
    const group: Group = groups.get(real) ?? new Map();
    groups.set(real, group.set(name, [...group.get(name) ?? [], path]));
  }

  for (const folder of disk.folders.paths()) add(folder, folder, OWN_NAME);
  for (const file of disk.files.paths()) {
    const names = links.has(file) ? [file, realPath(file)] : [file];
    for (const each of names) add(file, dirname(each), basename(each));
  }
  return groups;
}

function nearestExisting(folder: string): string {
  const isLast = !mayRead(folder) || fileStatus(folder) ||
    dirname(folder) === folder;
  return isLast ? realPathIfReadable(folder) : nearestExisting(dirname(folder));
}
