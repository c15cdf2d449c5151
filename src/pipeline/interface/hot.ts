// What the linker of scripts gives `dev/` for hot updates. It is not public.
import type { EntrySetup } from "../../browser_code/protocol.ts";
import type { Part } from "../../text/code.ts";
import type { BaseLinkContext } from "./link_context.ts";

/** A module that a page can replace on its own. */
export interface HotModule {
  readonly id: string;
  /** The logical path of its file. */
  readonly path: string;
  /** Changes with `parts`. */
  readonly version: string;
  /** The ids of what it imports statically. */
  readonly requests: readonly string[];
  /** Its definition, as an item of an array. */
  readonly parts: readonly Part[];
}

/** An entry whose modules can be replaced. */
export interface HotBundle {
  /** Its modules and those of its chunks, by id. */
  readonly modules: ReadonlyMap<string, HotModule>;
  readonly setup: EntrySetup;
  /** Advice on how more edits could keep the state of the page. */
  readonly advice: string | undefined;
  /**
   * Compiles the script at `path` again, without looking at any other module.
   * Returns nothing if it has errors, other exports, or an import that the
   * entry lacks.
   */
  revise(
    context: BaseLinkContext,
    path: string,
  ): Promise<HotModule | undefined>;
}

/** `ids`, and all that those modules import statically. */
export function withImports(
  ids: Iterable<string>,
  modules: ReadonlyMap<string, HotModule>,
): Set<string> {
  const reached = new Set(ids);
  for (const id of reached) {
    for (const next of modules.get(id)?.requests ?? []) reached.add(next);
  }
  return reached;
}
