// Notices changes to what a build read. Events only say where to look: what
// counts is comparing with the disk, which also happens now and then without them.
import {
  dirname,
  fileStatus,
  realPath,
  realPathIfReadable,
} from "../platform/files.ts";
import { mayRead } from "../platform/permissions.ts";
import { delay } from "../platform/timers.ts";
import { watchFolder } from "../platform/watch.ts";
import type { Disk } from "../sources/disk.ts";

/** Long enough for the events of a save to arrive. */
const SETTLE_MS = 2;
/** Many programs empty or remove a file just before they write it. */
const REWRITE_MS = 40;
/** Without an event a run looks at every folder, which is worth a wait to avoid. */
const FOLDERS_PER_MS = 20;
const MAX_WAIT_MS = 25;
const POLL_MS = { watching: 1000, blind: 200 };
/** Polling rests this many times as long as it works. */
const POLL_REST = 50;
const POLL_BATCH = 200;

/** Calls back with the paths that changed. */
export class Watcher {
  /** Whether some folder cannot be watched, so that only looking tells. */
  isBlind = false;
  readonly #disk: Disk;
  readonly #onChange: (paths: ReadonlySet<string>) => void;
  /** By real folder: the paths that an event there may concern. */
  #groups = new Map<string, string[]>();
  readonly #watches = new Map<string, { stamp: unknown; stop(): void }>();
  readonly #suspects = new Set<string>();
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
    this.#report(this.#changedAmong(paths));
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
    const stop = watchFolder(folder, () => this.#suspect(folder), goBlind);
    this.#watches.set(folder, { stamp, stop });
  }

  #suspect(folder: string): void {
    this.#suspects.add(folder);
    this.#settling ??= this.#inspect();
  }

  async #inspect(): Promise<void> {
    const look = (): string[] =>
      this.#changedAmong(
        [...this.#suspects].flatMap((f) => this.#groups.get(f) ?? []),
      );
    await delay(SETTLE_MS);
    let changed = look();
    if (changed.some((path) => !fileStatus(path)?.size)) {
      await delay(REWRITE_MS);
      changed = look();
    }
    for (const [folder, { stamp }] of this.#watches) {
      if (!stamp || this.#suspects.has(folder)) this.#watch(folder);
    }
    this.#suspects.clear();
    this.#settling = undefined;
    this.#report(changed);
  }

  async #poll(): Promise<void> {
    for (let busy = 0; !this.#isClosed;) {
      const least = this.isBlind ? POLL_MS.blind : POLL_MS.watching;
      await delay(Math.max(least, busy * POLL_REST), { keepsAlive: false });
      busy = 0;
      let count = 0;
      for (const [folder, paths] of this.#groups) {
        if (this.#watches.has(folder)) this.#watch(folder);
        for (const path of paths) {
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

function groupByFolder(
  disk: Disk,
  links: ReadonlySet<string>,
): Map<string, string[]> {
  const reals = new Map<string, string>();
  const groups = new Map<string, string[]>();
  function add(path: string, folder: string): void {
    if (!reals.has(folder)) reals.set(folder, nearestExisting(folder));
    const real = reals.get(folder)!;
    if (groups.has(real)) groups.get(real)!.push(path);
    else groups.set(real, [path]);
  }
  for (const folder of disk.folders.paths()) add(folder, folder);
  for (const file of disk.files.paths()) {
    add(file, dirname(file));
    if (links.has(file)) add(file, dirname(realPath(file)));
  }
  return groups;
}

function nearestExisting(folder: string): string {
  const isLast = !mayRead(folder) || fileStatus(folder) ||
    dirname(folder) === folder;
  return isLast ? realPathIfReadable(folder) : nearestExisting(dirname(folder));
}
