// Detects changes to the files and folders that a run read. File system events
// only say where to look: a change is always confirmed by comparing with the
// disk. A slow poll catches the changes that bring no event.
import { fileStatus, realPath, realPathIfReadable } from "../platform/files.ts";
import { basename, dirname } from "../platform/paths.ts";
import { mayRead } from "../platform/permissions.ts";
import { delay, setBackgroundTimeout } from "../platform/timers.ts";
import { watchFolder } from "../platform/watch.ts";
import type { Disk } from "../sources/disk.ts";

/** Long enough for the events of a save to arrive. */
const SETTLE_MS = 2;
/** Many programs empty or remove a file just before they write it. */
const REWRITE_MS = 40;
/** In a folder with more files, those that events named are compared first. */
const LARGE_FOLDER = 100;
/** The rest of a large folder is compared this much later, once pages have the edit. */
const SWEEP_MS = 150;
/**
 * A run that starts without an event checks every folder. To avoid that, it
 * waits a millisecond for every so many folders, up to `MAX_WAIT_MS`.
 */
const FOLDERS_PER_MS = 20;
const MAX_WAIT_MS = 25;
/** The least time between polls. */
const POLL_MS = { watching: 1000, pollingOnly: 200 };
/** Polling rests this many times as long as it works. */
const POLL_REST = 50;
/** Polling yields to the event loop after this many paths. */
const POLL_BATCH = 200;

/** The tracked paths of one folder, by the file name that an event would give. */
type PathsByName = Map<string, string[]>;

/** The name that stands for the folder itself in a `PathsByName`. */
const FOLDER_ITSELF = "";

/** Watches what the latest run read, and calls back with the paths that changed. */
export class Watcher {
  /** Whether some folder cannot be watched, so that only polling finds its changes. */
  isPollingOnly = false;
  readonly #disk: Disk;
  readonly #onChange: (paths: ReadonlySet<string>) => void;
  /**
   * The tracked paths, by the real path of the folder whose events concern
   * them.
   */
  #tracked = new Map<string, PathsByName>();
  readonly #watches = new Map<string, { stamp: unknown; stop(): void }>();
  /** The folders that had events, each with the file names in those events. */
  readonly #suspects = new Map<string, Set<string>>();
  /** The folders in which only the files that events named have been compared. */
  readonly #unswept = new Set<string>();
  /** Present while events are being inspected. */
  #settling: Promise<void> | undefined;
  #generation = -1;
  #isClosed = false;

  constructor(disk: Disk, onChange: (paths: ReadonlySet<string>) => void) {
    this.#disk = disk;
    this.#onChange = onChange;
    this.#poll();
  }

  /** Watches what the latest run read. `links` are the files that are symlinks. */
  update(links: ReadonlySet<string>): void {
    const { files, folders } = this.#disk;
    const generation = files.generation + folders.generation;
    // A symlink may have been pointed elsewhere in the same generation.
    const isSame = generation === this.#generation && links.size === 0;
    if (this.#isClosed || isSame) return;
    this.#generation = generation;
    this.#tracked = groupByFolder(this.#disk, links);

    for (const [folder, { stop }] of this.#watches) {
      if (this.#tracked.has(folder)) continue;
      stop();
      this.#watches.delete(folder);
    }
    for (const folder of this.#tracked.keys()) {
      if (this.#watches.has(folder)) continue;
      this.#watch(folder);
      // It may have changed between being read and being watched.
      this.#markSuspect(folder);
    }
  }

  /**
   * Reports the changes so far: those that events point to, and any among
   * `paths`.
   */
  async settle(paths: Iterable<string> = []): Promise<void> {
    await (this.#settling ?? delay(SETTLE_MS));
    while (this.#settling) await this.#settling;
    this.#report([...this.#changedAmong(paths), ...this.#sweep()]);
  }

  /** Waits briefly for events, longer in a larger project, or until `hasNews()`. */
  async awaitEvents(hasNews: () => boolean): Promise<void> {
    const limit = Math.min(this.#tracked.size / FOLDERS_PER_MS, MAX_WAIT_MS);
    const end = performance.now() + limit;
    do {
      await this.settle();
    } while (!hasNews() && performance.now() < end);
  }

  /** Stops watching and polling. */
  close(): void {
    this.#isClosed = true;
    for (const { stop } of this.#watches.values()) stop();
    this.#watches.clear();
  }

  /** Watches `folder`, anew if it changed: replacing a folder ends its watch. */
  #watch(folder: string): void {
    const stamp = fileStatus(folder)?.stamp;
    const known = this.#watches.get(folder);
    const isCurrent = known !== undefined && known.stamp === stamp;
    if (this.#isClosed || isCurrent) return;

    known?.stop();
    const onEvent = (name?: string) => this.#markSuspect(folder, name);
    const stop = watchFolder(folder, onEvent, () => {
      this.isPollingOnly = true;
    });
    this.#watches.set(folder, { stamp, stop });
  }

  #markSuspect(folder: string, name = FOLDER_ITSELF): void {
    const names = this.#suspects.get(folder) ?? new Set([FOLDER_ITSELF]);
    this.#suspects.set(folder, names.add(name));
    this.#settling ??= this.#inspect();
  }

  /**
   * The changed paths in the folders that had events. A large folder is slow to
   * compare, so if the named files were edited, the rest is left for `#sweep`.
   */
  #compareSuspects(): string[] {
    const named: string[] = [];
    for (const [folder, names] of this.#suspects) {
      this.#unswept.add(folder);
      const tracked = this.#tracked.get(folder);
      for (const name of names) {
        for (const path of tracked?.get(name) ?? []) named.push(path);
      }
    }

    const changed = this.#changedAmong(named);
    const isEdit = changed.length > 0 &&
      changed.every((path) => this.#disk.files.wasRead(path));
    const isLarge = [...this.#unswept]
      .some((folder) => (this.#tracked.get(folder)?.size ?? 0) > LARGE_FOLDER);
    return isEdit && isLarge ? changed : [...changed, ...this.#sweep()];
  }

  /**
   * Compares all of each folder that had an event, as events may be merged or
   * lost.
   */
  #sweep(): string[] {
    const paths = [...this.#unswept]
      .flatMap((folder) => pathsOf(this.#tracked.get(folder)));
    this.#unswept.clear();
    return this.#changedAmong(paths);
  }

  async #inspect(): Promise<void> {
    await delay(SETTLE_MS);
    let changed = this.#compareSuspects();
    if (changed.some((path) => !fileStatus(path)?.size)) {
      await delay(REWRITE_MS);
      changed = this.#compareSuspects();
    }

    for (const [folder, { stamp }] of this.#watches) {
      if (!stamp || this.#suspects.has(folder)) this.#watch(folder);
    }
    this.#suspects.clear();
    this.#settling = undefined;

    this.#report(changed);
    setBackgroundTimeout(() => this.#report(this.#sweep()), SWEEP_MS);
  }

  async #poll(): Promise<void> {
    let busyMs = 0;
    while (!this.#isClosed) {
      const least = this.isPollingOnly ? POLL_MS.pollingOnly : POLL_MS.watching;
      await delay(Math.max(least, busyMs * POLL_REST), { keepsAlive: false });
      busyMs = await this.#pollOnce();
    }
  }

  /** Marks each folder that has a changed path. Returns the milliseconds worked. */
  async #pollOnce(): Promise<number> {
    let busyMs = 0;
    let count = 0;
    for (const [folder, tracked] of this.#tracked) {
      if (this.#watches.has(folder)) this.#watch(folder);
      for (const path of pathsOf(tracked)) {
        count++;
        if (count % POLL_BATCH === 0) await delay(0, { keepsAlive: false });
        if (this.#isClosed) return busyMs;

        const start = performance.now();
        const hasChanged = this.#disk.hasChanged(path);
        busyMs += performance.now() - start;
        if (hasChanged) {
          this.#markSuspect(folder);
          break;
        }
      }
    }
    return busyMs;
  }

  #changedAmong(paths: Iterable<string>): string[] {
    return [...paths].filter((path) => this.#disk.hasChanged(path));
  }

  #report(changed: readonly string[]): void {
    if (changed.length > 0 && !this.#isClosed) this.#onChange(new Set(changed));
  }
}

function pathsOf(tracked: PathsByName | undefined): string[] {
  return [...tracked?.values() ?? []].flat();
}

function groupByFolder(
  disk: Disk,
  links: ReadonlySet<string>,
): Map<string, PathsByName> {
  const realPaths = new Map<string, string>();
  const byFolder = new Map<string, PathsByName>();
  function add(path: string, folder: string, name: string): void {
    if (!realPaths.has(folder)) realPaths.set(folder, nearestExisting(folder));
    const real = realPaths.get(folder)!;
    const byName: PathsByName = byFolder.get(real) ?? new Map();
    byName.set(name, [...byName.get(name) ?? [], path]);
    byFolder.set(real, byName);
  }

  for (const folder of disk.folders.paths()) add(folder, folder, FOLDER_ITSELF);
  for (const file of disk.files.paths()) {
    const places = links.has(file) ? [file, realPath(file)] : [file];
    for (const place of places) add(file, dirname(place), basename(place));
  }
  return byFolder;
}

/** The real path of `folder`, or of its nearest ancestor that exists. */
function nearestExisting(folder: string): string {
  const parent = dirname(folder);
  const isMissing = mayRead(folder) && !fileStatus(folder);
  if (isMissing && parent !== folder) return nearestExisting(parent);
  return realPathIfReadable(folder);
}
