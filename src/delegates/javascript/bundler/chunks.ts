// Gives Rolldown's chunks our URLs, and has the pipeline finish them.
import type { Companion } from "../../../assets/loading.ts";
import { specifierOf } from "../../../assets/reference_urls.ts";
import { browserCode } from "../../../browser_code/mod.ts";
import type {
  BundleInput,
  FinishedBundle,
  FinishedFile,
  GroupFile,
} from "../../../pipeline/interface/mod.ts";
import { resolve } from "../../../platform/paths.ts";
import { packageOf } from "../../../sources/paths.ts";
import { type Code, type Edit, originalCode } from "../../../text/code.ts";
import { mappedCode } from "../../../text/source_map.ts";
import { joinLazyStylesheets } from "../stylesheets.ts";
import type { Literal } from "../syntax/outline.ts";
import { parse } from "../syntax/parse.ts";
import { type GraphNode, offsetsOf, ROOT } from "./graph.ts";
import { markerOf } from "./load.ts";
import type { Chunks, OutputChunk } from "./output.ts";
import type { BundlerRun } from "./plugin.ts";
import { listStylesheets } from "./styles.ts";

/**
 * An entry's file. Its stylesheets are joined separately, so editing one does
 * not rerun Rolldown.
 */
export interface BundledEntry extends FinishedBundle {
  readonly stylesheetPaths: readonly string[];
}

const IMPORT_WITH = "$darkroom$importWith";

/** Replaces `import` where a chunk has stylesheets, which must apply first. */
const IMPORT_WITH_STYLES = `
function ${IMPORT_WITH}(sheets) {
${
  browserCode("preloadWithStyles")
}return preloadWithStyles(sheets, import.meta.url);
}
`;

const MAP_COMMENT = /\/\/[#@] sourceMappingURL=(\S+)\s*$/;

/** Finishes the chunks of one run. */
export class ChunkWriter {
  readonly #run: BundlerRun;
  readonly #chunks: Chunks;
  /** The logical path of each member, by its chunk. */
  readonly #owners: Map<OutputChunk, string>;
  readonly #paths: readonly string[];
  /** How many characters each module adds, by id. */
  #sizes: Map<string, number> | undefined;

  /** `paths` are the members of the group that were bundled. */
  constructor(run: BundlerRun, chunks: Chunks, paths: readonly string[]) {
    this.#run = run;
    this.#chunks = chunks;
    this.#paths = paths;
    this.#owners = new Map(paths.map((path) => [this.#chunkOf(path), path]));
  }

  /** Finishes every chunk, and returns each member's bundle by its logical path. */
  async write(): Promise<Map<string, BundledEntry>> {
    const { group, graph, resolver, isModule } = this.#run;
    const entries = this.#paths.map((path) => resolver.nodeOf(path));
    const { ofEntries, ofLazyChunks } = listStylesheets(
      graph,
      this.#chunks,
      entries,
    );
    const styles = await joinLazyStylesheets(group, ofLazyChunks, chunkPath);

    const files: GroupFile[] = [];
    for (const chunk of this.#chunks.all) {
      const code = this.#codeOf(chunk);
      const edits = [
        ...await this.#importEdits(chunk, styles),
        ...await this.#markerEdits(code.text),
      ];
      const options = { javascript: "bundle" } as const;
      const content = { parts: [code.edit(edits)], isModule, options };
      files.push({ ...this.#nameOf(chunk), content });
    }
    const finished = await group.finish(files);

    const bundles = new Map<string, BundledEntry>();
    for (const entry of entries) {
      const chunks = this.#chunks.reach(this.#chunkOf(entry.path));
      const [entryFile, ...importedFiles] = [...chunks]
        .map(({ fileName }) => finished.get(fileName)!);
      bundles.set(entry.path, {
        ...entryFile!,
        isModule,
        preloads: importedFiles.map(preloadOf),
        stylesheetPaths: ofEntries.get(entry)!,
        inputs: this.#inputsOf(entry),
      });
    }
    return bundles;
  }

  #chunkOf(path: string): OutputChunk {
    return this.#chunks.ofEntry(this.#run.resolver.nodeOf(path).id);
  }

  #nameOf(chunk: OutputChunk): Omit<GroupFile, "content"> {
    const owner = this.#owners.get(chunk);
    return {
      key: chunk.fileName,
      path: owner ?? chunkPath(chunk.fileName),
      owner: owner ?? this.#paths[0]!,
    };
  }

  /**
   * Points the imports of other chunks at our URLs, and has lazy ones load
   * their `styles`.
   */
  async #importEdits(
    chunk: OutputChunk,
    styles: ReadonlyMap<string, readonly Companion[]>,
  ): Promise<Edit[]> {
    const { group, isModule } = this.#run;
    const importsChunks = [...chunk.imports, ...chunk.dynamicImports]
      .some((name) => this.#chunks.named(name));
    if (!isModule || !importsChunks) return [];

    const { links, dynamicImports } = parse(chunk.code, { isModule: true });
    const from = await group.placeholder(this.#nameOf(chunk));

    const edits: Edit[] = [];
    for (const { specifier } of [...links, ...dynamicImports]) {
      if (!specifier) continue;
      const target = this.#chunks.named(fileNameIn(specifier));
      if (!target) continue;
      const to = await group.placeholder(this.#nameOf(target));
      const url = specifierOf(group.options, { from, to });
      edits.push({ ...specifier, text: `"${url}"` });
    }

    const loaders = dynamicImports.flatMap(({ start, end, specifier }) => {
      const sheets = specifier && styles.get(fileNameIn(specifier));
      if (!sheets) return [];
      return { start, end, text: `${IMPORT_WITH}(${JSON.stringify(sheets)})` };
    });
    if (loaders.length === 0) return edits;

    const end = chunk.code.length;
    const definition = { start: end, end, text: IMPORT_WITH_STYLES };
    return [...edits, ...loaders, definition];
  }

  /**
   * Replaces the marker of each script that is named by URL with its chunk's
   * URL.
   */
  async #markerEdits(text: string): Promise<Edit[]> {
    const { graph, group } = this.#run;
    const edits: Edit[] = [];
    for (const { path } of graph.namedByUrl) {
      const marker = markerOf(path);
      const url = await group.placeholder(this.#nameOf(this.#chunkOf(path)));
      for (const start of offsetsOf(text, marker)) {
        edits.push({ start, end: start + marker.length, text: url });
      }
    }
    return edits;
  }

  #codeOf({ code, map, fileName }: OutputChunk): Code {
    const path = chunkPath(fileName);
    if (!map) return originalCode(path, code);

    const { sources, sourcesContent } = map;
    const origins = (sources ?? []).map((name, index) => {
      const node = this.#run.graph.nodes.get(resolve(ROOT, name ?? ""));
      const text = sourcesContent?.[index] ?? undefined;
      const origin = node && this.#originOf(node);
      return origin ?? { path: node?.path ?? path, text };
    });
    return mappedCode(code, map, origins);
  }

  /**
   * The code of a module, seen through its package's own source map if it has
   * one. That map is read this late because most modules end up in no chunk.
   */
  #originOf({ path, code, script }: GraphNode): Code | undefined {
    if (!code || script || !packageOf(path)) return code;

    const lastComment = code.text.slice(code.text.lastIndexOf("\n//"));
    const url = MAP_COMMENT.exec(lastComment)?.[1];
    if (!url) return code;
    return this.#run.group.followMap(path, code.text, url) ?? code;
  }

  #inputsOf(entry: GraphNode): BundleInput[] {
    const { graph, group } = this.#run;
    this.#sizes ??= new Map(
      this.#chunks.all.flatMap(({ modules }) =>
        Object.entries(modules).map((
          [id, module],
        ) => [id, module.renderedLength])
      ),
    );
    return [...graph.reach(entry)].map(({ id, path, imports }) => ({
      path,
      size: this.#sizes!.get(id) ?? 0,
      isShared: group.members.length > 1,
      imports: [...imports].map((node) => node.path),
    }));
  }
}

/** What a page needs to preload a finished file. */
export function preloadOf({ body }: FinishedFile): Companion {
  return { url: body.url, integrity: body.integrity };
}

function chunkPath(fileName: string): string {
  return `/chunks/${fileName}`;
}

/** Rolldown imports a chunk as `./` and its file name. */
function fileNameIn({ value }: Literal): string {
  return value.slice("./".length);
}
