// The files that Rolldown writes, and how they import one another.
import type { SourceMap } from "../../../text/source_map.ts";

/** A file as Rolldown writes it. */
export interface OutputChunk {
  readonly type: string;
  readonly fileName: string;
  readonly code: string;
  readonly map: SourceMap | null;
  readonly isEntry: boolean;
  /** The id of its main module, if it is an entry or imported lazily. */
  readonly facadeModuleId: string | null;
  readonly imports: readonly string[];
  readonly dynamicImports: readonly string[];
  readonly moduleIds: readonly string[];
  readonly modules: Readonly<
    Record<string, { readonly renderedLength: number }>
  >;
}

/** The chunks of one run. */
export class Chunks {
  readonly all: readonly OutputChunk[];
  readonly #byName: Map<string, OutputChunk>;
  readonly #byEntry: Map<string | null, OutputChunk>;

  constructor(all: readonly OutputChunk[]) {
    this.all = all;
    this.#byName = new Map(all.map((chunk) => [chunk.fileName, chunk]));
    const entries = all.filter(({ isEntry }) => isEntry);
    this.#byEntry = new Map(
      entries.map((chunk) => [chunk.facadeModuleId, chunk]),
    );
  }

  /** Whether a chunk imports one that may not have run yet. */
  get areShared(): boolean {
    const entries = this.all.filter(({ isEntry }) => isEntry);
    // If there is only one entry, it has run before any chunk that imports it.
    const onlyEntry = entries.length === 1 ? entries[0] : undefined;
    return this.all.flatMap(({ imports }) => imports).some((name) => {
      const chunk = this.named(name);
      return chunk !== undefined && chunk !== onlyEntry && !isRuntime(chunk);
    });
  }

  /** The chunk with a file name, unless that names something external. */
  named(name: string): OutputChunk | undefined {
    return this.#byName.get(name);
  }

  /** The chunk of the entry with a module id. */
  ofEntry(id: string): OutputChunk {
    return this.#byEntry.get(id)!;
  }

  /**
   * `chunk` and all the chunks that it imports statically; with `lazily`,
   * dynamically too.
   */
  reach(chunk: OutputChunk, { lazily = false } = {}): Set<OutputChunk> {
    const reached = new Set([chunk]);
    for (const { imports, dynamicImports } of reached) {
      for (const name of lazily ? [...imports, ...dynamicImports] : imports) {
        if (this.#byName.has(name)) reached.add(this.#byName.get(name)!);
      }
    }
    return reached;
  }
}

/** A chunk as plain data, without the texts of its sources and their sizes. */
export function plainChunk(chunk: OutputChunk): OutputChunk {
  const { type, fileName, code, map, isEntry, facadeModuleId } = chunk;
  const { imports, dynamicImports, moduleIds } = chunk;
  return {
    type,
    fileName,
    code,
    map: map &&
      { mappings: map.mappings, sources: map.sources, names: map.names },
    isEntry,
    facadeModuleId,
    imports,
    dynamicImports,
    moduleIds,
    modules: {},
  };
}

/**
 * Whether a chunk holds only Rolldown's helpers, which have no side effects to
 * order.
 */
function isRuntime({ moduleIds }: OutputChunk): boolean {
  return moduleIds.every((id) => id.startsWith("\0rolldown"));
}
