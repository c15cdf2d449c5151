// The scripts that bring new modules to open pages.
import type { DeferredMap } from "../assets/body.ts";
import type { EntrySetup } from "../browser_code/protocol.ts";
import type { HotModule } from "../pipeline/interface/hot.ts";
import { deferMap } from "../pipeline/stages/5_finish/finish.ts";
import { MAX_CHANGES } from "./events.ts";

/** Keeps each patch while a page may yet load it, or still run a module of it. */
export class Patches {
  readonly #key: string;
  readonly #hasMaps: boolean;
  /** Keeps patch names distinct from those of an earlier process. */
  readonly #processId = Date.now().toString(36);
  #count = 0;
  /** By name, oldest first. */
  readonly #patches = new Map<string, DeferredMap>();
  /** By module id: the name of the latest patch that has the module. */
  readonly #latestByModule = new Map<string, string>();

  /** `key` names the global that patches hand their modules to. */
  constructor(key: string, { sourceMaps }: { sourceMaps: boolean }) {
    this.#key = key;
    this.#hasMaps = sourceMaps;
  }

  /** Makes a patch and returns its name, unless it would be empty. */
  add(
    modules: readonly HotModule[],
    setups: readonly EntrySetup[],
  ): string | undefined {
    if (modules.length + setups.length === 0) return undefined;

    const name = `update-${this.#processId}-${++this.#count}.js`;
    const page = `globalThis[Symbol.for(${JSON.stringify(this.#key)})]`;
    const parts = [
      `"use strict";\n${page}.receive([\n`,
      ...modules.flatMap(({ parts }) => parts),
      `], ${JSON.stringify(setups)});\n`,
    ];
    this.#patches.set(name, deferMap(parts, `${name}.map`));
    for (const { id } of modules) this.#latestByModule.set(id, name);
    this.#prune();
    return name;
  }

  /** The text of the patch `name`, if it is kept. */
  textOf(name: string): string | undefined {
    const map = this.#patches.get(name);
    if (!map) return undefined;
    const comment = this.#hasMaps ? `//# sourceMappingURL=${map.url}\n` : "";
    return map.code().text + comment;
  }

  /** The source map of the patch `name`, if it is kept. */
  mapOf(name: string): DeferredMap | undefined {
    return this.#patches.get(name);
  }

  /** Drops the old patches, except those with the latest version of a module. */
  #prune(): void {
    const needed = new Set(this.#latestByModule.values());
    for (const name of [...this.#patches.keys()].slice(0, -MAX_CHANGES)) {
      if (!needed.has(name)) this.#patches.delete(name);
    }
  }
}
