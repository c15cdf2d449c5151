import type { EntrySetup } from "../../src/browser_code/protocol.ts";
import { evaluate, type Turns } from "../modules/evaluate.ts";
import { Bindings } from "./bindings.ts";
import {
  ForeignModule,
  type PackageEntry,
  type PackageTable,
} from "./foreign.ts";
import { Instance } from "./instance.ts";
import type { Definition, HotPage } from "./page.ts";
import { createRefreshers, type Refresher } from "./refresh.ts";
import { Styles } from "./styles.ts";
import { updateRealm } from "./update.ts";

const RELATIVE_URL = /^\.{0,2}\//;

/** An entry that has started. */
export interface RunningEntry {
  setup: EntrySetup;
  /** Copies its namespace to the exports of its file. */
  readonly expose: ((namespace: object) => void) | undefined;
}

/**
 * A registry in which each module runs once. All module entries of a page share
 * one, and each classic script has its own.
 */
export class Realm implements Turns {
  readonly page: HotPage;
  /** The base for relative URLs. */
  readonly base: string | undefined;
  readonly entries: Map<string, RunningEntry> = new Map();
  /** The latest version of each module, whether it runs or not. */
  readonly definitions: Map<string, Definition> = new Map();
  readonly instances: Map<string, Instance> = new Map();
  readonly foreign: Map<string, ForeignModule> = new Map();
  /** The `import.meta.hot.data` of each module. */
  readonly data: Map<string, object> = new Map();
  /** The modules that have been linked and not pruned, even if they wait to run again. */
  readonly used: Set<string> = new Set();
  /** The modules that have passed an update on to their importers. */
  readonly invalidated: Set<string> = new Set();
  /**
   * The modules of an update that threw, which the next update must run as
   * well.
   */
  readonly unfinished: Set<string> = new Set();
  readonly styles: Styles = new Styles(this);
  /** The URLs of the bundles of packages that it has loaded, in order. */
  readonly packageUrls: string[] = [];
  /** The refresh libraries that have run, and a `Refresher` for each. */
  libraries: EntrySetup["refresh"] = {};
  refreshers: Refresher[] = [];
  asyncCount = 0;
  /** The URL of the file that first brought each module. */
  readonly #fileUrls = new Map<string, string | undefined>();

  constructor(page: HotPage, base: string | undefined) {
    this.page = page;
    this.base = base;
  }

  /** Whether the namespace of JSON has its keys. */
  get spreadsData(): boolean {
    return [...this.entries.values()].some(({ setup }) => setup.spreadsData);
  }

  /**
   * Adds the modules of the file at `url`. Known ones stay, as they may be
   * newer.
   */
  define(definitions: readonly Definition[], url: string | undefined): void {
    for (const definition of definitions) {
      const { id } = definition;
      if (!this.#fileUrls.has(id)) this.#fileUrls.set(id, url);
      if (!this.definitions.has(id)) this.definitions.set(id, definition);
    }
  }

  /** Adds the modules of the bundle of packages at `url`. */
  addPackages(url: string, table: PackageTable): void {
    if (!this.packageUrls.includes(url)) this.packageUrls.push(url);
    for (const [id, entry] of Object.entries(table)) {
      this.#addForeign(id, entry);
    }
  }

  /** Adds the module at `url`, which the browser has run. */
  addExternal(url: string, namespace: object): void {
    this.#addForeign(url, { format: "module", load: () => namespace });
  }

  /** Imports the external URLs that `roots` and their unlinked imports need. */
  async loadExternals(roots: readonly string[]): Promise<void> {
    const urls = this.unlinked(roots)
      .flatMap((id) => this.definitions.get(id)?.externals ?? []);
    for (const url of urls) {
      if (!this.foreign.has(url)) this.addExternal(url, await import(url));
    }
  }

  /** The module with an id, which must be linked. */
  moduleAt(id: string): Instance | ForeignModule {
    return this.foreign.get(id) ?? this.instances.get(id)!;
  }

  /** What a module keeps from one version to the next. */
  dataOf(id: string): object {
    if (!this.data.has(id)) this.data.set(id, {});
    return this.data.get(id)!;
  }

  /** The namespace of the module with an id. */
  namespaceOf(id: string, importer = ""): object {
    return new Bindings(this).namespaceOf(this.moduleAt(id), importer);
  }

  /** `roots` and their static imports, stopping at those that are linked. */
  unlinked(roots: readonly string[]): string[] {
    return this.#inLoadOrder(roots, (id) => !this.moduleAt(id));
  }

  /** All modules in use, in the order in which a fresh load would reach them. */
  loadOrder(): string[] {
    const libraries = Object.values(this.libraries).flat();
    const roots = new Set([...libraries, ...this.entries.keys()]);
    const order = new Set<string>();
    const isNext = (id: string) => this.used.has(id) && !order.has(id);
    for (const root of roots) {
      for (const id of this.#inLoadOrder([root], isNext)) {
        order.add(id);
        const { lazyRequests = [] } = this.definitions.get(id)!;
        for (const request of lazyRequests) roots.add(request);
      }
    }
    return [...order];
  }

  /**
   * Links `roots` and their static imports. If the result `isAsync`, wait a
   * microtask before evaluating them.
   */
  link(roots: readonly string[]): { isAsync: boolean } {
    const added = this.unlinked(roots).map((id) => {
      const definition = this.definitions.get(id);
      if (!definition) throw new TypeError(`Cannot find the module ${id}`);
      return new Instance(definition, this);
    });
    for (const instance of added) {
      this.instances.set(instance.id, instance);
      this.used.add(instance.id);
    }

    const bindings = new Bindings(this);
    for (const instance of added) bindings.bind(instance);
    return { isAsync: added.some(({ isAsync }) => isAsync) };
  }

  /** Runs the module with an id, which must be linked. */
  evaluate(id: string): Promise<void> {
    return evaluate(this.moduleAt(id), this);
  }

  /**
   * Implements `import()` of a computed URL. A relative one resolves against
   * the file that first brought `importer`, never against a patch.
   */
  importUrl(specifier: unknown, importer: string): Promise<unknown> {
    const url = String(specifier);
    const base = this.#fileUrls.get(importer) ?? this.base;
    return import(RELATIVE_URL.test(url) ? new URL(url, base).href : url);
  }

  /** Implements `import()` of a module that the build knows. */
  async import(id: string, importer: string): Promise<unknown> {
    const { url } = this.chunkOf(id) ?? {};
    const stylesLoaded = this.styles.loadChunk(id);
    const isMissing = (needed: string) => !this.definitions.has(needed);
    if (url && this.unlinked([id]).some(isMissing)) {
      const { href } = new URL(url, this.base);
      const chunk = await import(href);
      this.define(chunk.default, href);
    }
    await this.loadExternals([id]);
    await stylesLoaded;

    const { isAsync } = this.link([id]);
    // An update may replace it while this waits.
    const module = this.moduleAt(id);
    if (isAsync) await 0;
    await evaluate(module, this);
    return new Bindings(this).namespaceOf(module, importer);
  }

  /** What an `import()` of a module must load, if anything. */
  chunkOf(id: string): EntrySetup["chunks"][string] | undefined {
    return [...this.entries.values()].map(({ setup }) => setup.chunks[id])
      .find(Boolean);
  }

  /** Runs the Fast Refresh libraries, which must come before any framework. */
  startRefreshers({ refresh }: EntrySetup): void {
    if (this.refreshers.length > 0) return;
    this.libraries = refresh;
    this.refreshers = createRefreshers(refresh, (id) => {
      this.link([id]);
      this.evaluate(id);
      return this.namespaceOf(id);
    });
  }

  /** Brings the exports of each entry's file up to date. */
  exposeExports(): void {
    for (const [id, { expose }] of this.entries) {
      const hasRun = this.instances.get(id)?.hasRun ?? true;
      if (hasRun) expose?.(this.namespaceOf(id));
    }
  }

  /** Calls the listeners that modules gave to `import.meta.hot.on`. */
  emit(event: string, payload: object): void {
    for (const { hot } of this.instances.values()) {
      hot.listeners.get(event)?.forEach((listener) => listener(payload));
    }
  }

  /**
   * Applies the patches received so far. Resolves to `false` if the page must reload.
   * `onRun` is called before any new code runs.
   */
  update(onRun: () => void): Promise<boolean> {
    return updateRealm(this, onRun);
  }

  /** `roots` and their static imports, depth first, stopping where `follows` is false. */
  #inLoadOrder(
    roots: readonly string[],
    follows: (id: string) => boolean,
  ): string[] {
    const found = new Set<string>();
    const stack = [...roots].reverse();
    while (stack.length > 0) {
      const id = stack.pop()!;
      if (found.has(id) || !follows(id)) continue;
      found.add(id);
      const requests = this.definitions.get(id)?.requests ?? [];
      stack.push(...[...requests].reverse());
    }
    return [...found];
  }

  #addForeign(id: string, entry: PackageEntry): void {
    if (!this.foreign.has(id)) this.foreign.set(id, new ForeignModule(entry));
  }
}
