// Keeps track of what open pages have, and works out what to send them next.
import type { Asset } from "../assets/asset.ts";
import { withoutFingerprint } from "../assets/fingerprints.ts";
import type { Change, EntrySetup } from "../browser_code/protocol.ts";
import {
  type HotBundle,
  type HotModule,
  withImports,
} from "../pipeline/interface/hot.ts";
import type { RunResult } from "../pipeline/pipeline.ts";
import type { Preview } from "../pipeline/preview.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { changeBetween, swapsOf } from "./changes.ts";
import type { Patches } from "./patches.ts";

/** A snapshot, with its hot entries by logical path and their modules by id. */
interface HotSnapshot {
  readonly snapshot: Snapshot;
  readonly entries: ReadonlyMap<string, HotBundle>;
  readonly modules: ReadonlyMap<string, HotModule>;
}

/** Turns previews and snapshots into changes. */
export class Updates {
  readonly #patches: Patches;
  #snapshot: Snapshot | undefined;
  /** The entries of `#snapshot` that take hot updates, by logical path. */
  #entries: ReadonlyMap<string, HotBundle> = new Map();
  /** The latest version of each module that pages were sent, by id. */
  #modules = new Map<string, HotModule>();
  /** The logical paths of the stylesheets that were sent ahead of a snapshot. */
  readonly #previewed = new Set<string>();
  /** The unversioned URLs that a template or a browser has asked for. */
  readonly #used = new Set<string>();
  /** The globs that templates have given to `tags`. */
  readonly #globs = new Set<string>();

  constructor(patches: Patches) {
    this.#patches = patches;
  }

  /** Notes that a page may load the asset at a URL path. */
  noteUse(url: string): void {
    this.#used.add(withoutFingerprint(url) ?? url);
  }

  /** Notes that a page may need other tags when the matches of `glob` change. */
  noteGlob(glob: string): void {
    this.#globs.add(glob);
  }

  /** The change to send pages for `preview`, unless they have all of it. */
  changeOfPreview({ modules, stylesheets }: Preview): Change | undefined {
    const changed = modules.filter((module) => this.#isNew(module));
    const sent = this.#withNewImports(changed, this.#modules);
    for (const module of changed) this.#modules.set(module.id, module);
    for (const { asset } of stylesheets) this.#previewed.add(asset.path);
    return unlessEmpty({
      reloads: false,
      swaps: swapsOf(stylesheets.map(({ asset }) => asset)),
      patch: this.#patches.add(sent, []),
    });
  }

  /** The change that brings pages up to `snapshot`, unless previews already did. */
  changeOfSnapshot(snapshot: Snapshot, result: RunResult): Change | undefined {
    const before = this.#snapshot;
    const entries = hotEntriesOf(result);
    const modules = this.#modulesOf(entries, snapshot);

    let change: Change | undefined;
    if (before) {
      this.#forgetUncertain(before, snapshot);
      change = this.#changeTo({ snapshot, entries, modules }, before);
    }

    this.#snapshot = snapshot;
    this.#entries = entries;
    this.#modules = modules;
    return change && unlessEmpty(change);
  }

  /**
   * The latest version of each module of `entries`. A broken entry has only its
   * last good modules, so a later version that pages were sent wins over those.
   */
  #modulesOf(
    entries: ReadonlyMap<string, HotBundle>,
    snapshot: Snapshot,
  ): Map<string, HotModule> {
    const modules = new Map<string, HotModule>();
    for (const [path, entry] of entries) {
      const isGood = !isBroken(path, snapshot);
      for (const [id, module] of entry.modules) {
        if (isGood) modules.set(id, module);
        else if (!modules.has(id)) {
          modules.set(id, this.#modules.get(id) ?? module);
        }
      }
    }
    return modules;
  }

  /**
   * Once a broken entry is fixed, forgets the modules that were sent after its
   * last good version, so that they are sent again. A page that opened while
   * the entry was broken does not have them.
   */
  #forgetUncertain(before: Snapshot, snapshot: Snapshot): void {
    for (const [path, lastGood] of this.#entries) {
      const isFixed = isBroken(path, before) && !isBroken(path, snapshot);
      if (!isFixed) continue;
      for (const module of lastGood.modules.values()) {
        if (this.#isNew(module)) this.#modules.delete(module.id);
      }
    }
  }

  #changeTo(next: HotSnapshot, before: Snapshot): Change {
    const { snapshot, entries, modules } = next;
    const change = changeBetween(before, snapshot, {
      isHot: (path) => entries.has(path) && this.#entries.has(path),
      mayBeLoaded: (asset) => this.#mayBeLoaded(asset, next),
    });
    const previewed = this.#takePreviewed(snapshot);
    if (change.reloads) return change;

    const hasOtherMatches = (glob: string): boolean =>
      matchesOf(glob, before) !== matchesOf(glob, snapshot);
    if ([...this.#globs].some(hasOtherMatches)) {
      return { ...change, reloads: true };
    }

    const swaps = { ...swapsOf(previewed), ...change.swaps };
    const changed = [...modules.values()]
      .filter((module) => this.#isNew(module));
    const sent = this.#withNewImports(changed, modules);
    const patch = this.#patches.add(sent, this.#changedSetups(entries));
    return { ...change, swaps, patch };
  }

  /**
   * The previewed stylesheets, to swap again in case an edit was undone since.
   * A snapshot with errors may have older versions than the pages, so the
   * stylesheets are then left for a later one.
   */
  #takePreviewed(snapshot: Snapshot): Asset[] {
    if (snapshot.contents.errors.length > 0) return [];
    const paths = [...this.#previewed];
    this.#previewed.clear();
    return paths.flatMap((path) => snapshot.find(path)?.asset ?? []);
  }

  /**
   * Without the `entries` option, a script is an entry while nothing imports
   * it, and a data file is one even when imported. A change to either must not
   * reload a page that never asked for its URL.
   */
  #mayBeLoaded(
    { path, contentType, pathUnversioned }: Asset,
    { snapshot, modules }: HotSnapshot,
  ): boolean {
    const isModule = (id: string) => modules.has(id) || this.#modules.has(id);
    const isImportable = contentType === "text/javascript" || isModule(path) ||
      isModule(`${path}?raw`);
    const hasImportMap = snapshot.contents.pins !== undefined;
    return !isImportable || hasImportMap || this.#used.has(pathUnversioned);
  }

  /** `changed`, with the `modules` that their new imports reach, which a page may lack. */
  #withNewImports(
    changed: readonly HotModule[],
    modules: ReadonlyMap<string, HotModule>,
  ): HotModule[] {
    const newImports = changed.flatMap(({ id, requests }) => {
      const known = new Set(this.#modules.get(id)?.requests);
      return requests.filter((request) => !known.has(request));
    });
    const imported = [...withImports(newImports, modules)]
      .flatMap((id) => modules.get(id) ?? []);

    const byId = new Map<string, HotModule>();
    for (const module of [...imported, ...changed]) byId.set(module.id, module);
    return [...byId.values()];
  }

  #changedSetups(entries: ReadonlyMap<string, HotBundle>): EntrySetup[] {
    const changed: EntrySetup[] = [];
    for (const [path, { setup }] of entries) {
      const known = this.#entries.get(path)?.setup;
      if (!known || known === setup) continue;
      if (JSON.stringify(known) !== JSON.stringify(setup)) changed.push(setup);
    }
    return changed;
  }

  #isNew({ id, version }: HotModule): boolean {
    return this.#modules.get(id)?.version !== version;
  }
}

/** The entries of a run that take hot updates, by logical path. */
export function hotEntriesOf({ assets }: RunResult): Map<string, HotBundle> {
  const entries = new Map<string, HotBundle>();
  for (const [path, { lastGood }] of assets) {
    if (lastGood?.hot) entries.set(path, lastGood.hot);
  }
  return entries;
}

function matchesOf(glob: string, snapshot: Snapshot): string {
  return snapshot.match(glob).map(({ asset }) => asset.path).join();
}

function isBroken(path: string, snapshot: Snapshot): boolean {
  return Boolean(snapshot.find(path)?.asset.errors.length);
}

function unlessEmpty(change: Change): Change | undefined {
  const { reloads, swaps, patch, entries = [] } = change;
  const count = Object.keys(swaps).length + entries.length;
  return reloads || patch || count > 0 ? change : undefined;
}
