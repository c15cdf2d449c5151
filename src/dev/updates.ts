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

/** Turns previews and snapshots into changes. */
export class Updates {
  readonly #patches: Patches;
  #snapshot: Snapshot | undefined;
  /** The entries of that snapshot that take hot updates, by logical path. */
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

  /** The change that `preview` is, if it is any. */
  changeOfPreview({ modules, stylesheets }: Preview): Change | undefined {
    const changed = modules.filter((each) => this.#isNew(each));
    const sent = this.#withNewImports(changed, this.#modules);
    for (const each of changed) this.#modules.set(each.id, each);
    for (const { asset } of stylesheets) this.#previewed.add(asset.path);
    return unlessEmpty({
      reloads: false,
      swaps: swapsOf(stylesheets.map(({ asset }) => asset)),
      patch: this.#patches.add(sent, []),
    });
  }

  /** What is left to change for pages to have `snapshot`, if anything is. */
  changeOfSnapshot(snapshot: Snapshot, build: RunResult): Change | undefined {
    const before = this.#snapshot;
    const entries = hotEntriesOf(build);
    const modules = this.#modulesOf(entries, snapshot);
    if (before) this.#forgetUncertain(before, snapshot);
    const change = before &&
      this.#changeTo({ before, snapshot, entries, modules });

    this.#snapshot = snapshot;
    this.#entries = entries;
    this.#modules = modules;
    return change && unlessEmpty(change);
  }

  /** A broken entry has its last good modules, but pages may have later ones. */
  #modulesOf(
    entries: ReadonlyMap<string, HotBundle>,
    snapshot: Snapshot,
  ): Map<string, HotModule> {
    const modules = new Map<string, HotModule>();
    for (const [path, entry] of entries) {
      const isSound = !isBroken(path, snapshot);
      for (const [id, module] of entry.modules) {
        if (isSound) modules.set(id, module);
        else if (!modules.has(id)) {
          modules.set(id, this.#modules.get(id) ?? module);
        }
      }
    }
    return modules;
  }

  /** A page that opened while an entry was broken missed those later versions. */
  #forgetUncertain(before: Snapshot, snapshot: Snapshot): void {
    for (const [path, lastGood] of this.#entries) {
      const isMended = isBroken(path, before) && !isBroken(path, snapshot);
      if (!isMended) continue;
      for (const module of lastGood.modules.values()) {
        if (this.#isNew(module)) this.#modules.delete(module.id);
      }
    }
  }

  #changeTo({ before, snapshot, entries, modules }: {
    before: Snapshot;
    snapshot: Snapshot;
    entries: ReadonlyMap<string, HotBundle>;
    modules: ReadonlyMap<string, HotModule>;
  }): Change {
    const change = changeBetween(before, snapshot, {
      isHot: (path) => entries.has(path) && this.#entries.has(path),
      mayBeLoaded: (asset) => this.#mayBeLoaded(asset, { snapshot, modules }),
    });
    const previewed = this.#takePreviewed(snapshot);
    if (change.reloads) return change;
    const isOutdated = (glob: string): boolean =>
      matchesOf(glob, before) !== matchesOf(glob, snapshot);
    if ([...this.#globs].some(isOutdated)) return { ...change, reloads: true };

    return {
      ...change,
      swaps: { ...swapsOf(previewed), ...change.swaps },
      patch: this.#patches.add(
        this.#withNewImports(
          [...modules.values()].filter((each) => this.#isNew(each)),
          modules,
        ),
        this.#setupsToSend(entries),
      ),
    };
  }

  /**
   * The previewed stylesheets, as their files may have been changed back since.
   * With errors, a snapshot may have older ones than the pages, so they wait.
   */
  #takePreviewed(snapshot: Snapshot): Asset[] {
    if (snapshot.contents.errors.length > 0) return [];
    const paths = [...this.#previewed];
    this.#previewed.clear();
    return paths.flatMap((path) => snapshot.find(path)?.asset ?? []);
  }

  /**
   * With no `entries`, a file is an entry while nothing imports it, and data is
   * one even then. Neither reloads a page that never asked for it.
   */
  #mayBeLoaded(
    { path, contentType, pathUnversioned }: Asset,
    { snapshot, modules }: {
      snapshot: Snapshot;
      modules: ReadonlyMap<string, HotModule>;
    },
  ): boolean {
    const isForScripts = contentType === "text/javascript" ||
      [path, `${path}?raw`].some((id) =>
        modules.has(id) || this.#modules.has(id)
      );
    return !isForScripts || snapshot.contents.pins !== undefined ||
      this.#used.has(pathUnversioned);
  }

  /** `changed`, and all of `modules` that they import anew, which a page may lack. */
  #withNewImports(
    changed: readonly HotModule[],
    modules: ReadonlyMap<string, HotModule>,
  ): HotModule[] {
    const newImports = changed.flatMap(({ id, requests }) => {
      const known = new Set(this.#modules.get(id)?.requests);
      return requests.filter((each) => !known.has(each));
    });
    const imported = [...withImports(newImports, modules)]
      .flatMap((id) => modules.get(id) ?? []);
    const byId = new Map(
      [...imported, ...changed].map((each) => [each.id, each]),
    );
    return [...byId.values()];
  }

  #setupsToSend(entries: ReadonlyMap<string, HotBundle>): EntrySetup[] {
    return [...entries].filter(([path, { setup }]) => {
      const known = this.#entries.get(path)?.setup ?? setup;
      return known !== setup && JSON.stringify(known) !== JSON.stringify(setup);
    }).map(([, { setup }]) => setup);
  }

  #isNew({ id, version }: HotModule): boolean {
    return this.#modules.get(id)?.version !== version;
  }
}

/** The entries of `build` that take hot updates, by logical path. */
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
