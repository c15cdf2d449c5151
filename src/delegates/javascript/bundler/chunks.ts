// Gives Rolldown's chunks our URLs, and has the pipeline finish them.
import type { Companion } from "../../../assets/loading.ts";
import { specifierOf } from "../../../assets/reference_urls.ts";
import { browserCode } from "../../../browser_code/mod.ts";
import type {
  BundleInput,
  FinishedBundle,
  GroupFile,
} from "../../../pipeline/interface/mod.ts";
import { resolve } from "../../../platform/files.ts";
import { packageOf } from "../../../sources/paths.ts";
import { type Code, type Edit, originalCode } from "../../../text/code.ts";
import { mappedCode } from "../../../text/source_map.ts";
import { joinLazyStylesheets } from "../stylesheets.ts";
import { parse } from "../syntax/parse.ts";
import { type GraphNode, ROOT } from "./graph.ts";
import { markerOf } from "./load.ts";
import type { Chunks, OutputChunk } from "./output.ts";
import type { BundlerRun } from "./plugin.ts";
import { listStylesheets } from "./styles.ts";

/** An entry's file. Its stylesheets are joined apart, so their edits cost little. */
export interface BundledEntry extends FinishedBundle {
  readonly stylesheetPaths: readonly string[];
}

const IMPORT_WITH = "$darkroom$importWith";

/** Stands in for `import` where a chunk has stylesheets, which must apply first. */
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

  /** `paths` are the members that were built. */
  constructor(run: BundlerRun, chunks: Chunks, paths: readonly string[]) {
    this.#run = run;
    this.#chunks = chunks;
    this.#paths = paths;
    this.#owners = new Map(paths.map((path) => [this.#chunkOf(path), path]));
  }

  /** The finished content of each member. */
  async write(): Promise<Map<string, BundledEntry>> {
    const { group, graph, resolver, isModule } = this.#run;
    const entries = this.#paths.map((path) => resolver.nodeOf(path));
    const { ofEntries, ofLazyChunks } = listStylesheets(
      graph,
      this.#chunks,
      entries,
    );
    const styles = await joinLazyStylesheets(
      group,
      ofLazyChunks,
      (name) => `/chunks/${name}`,
    );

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

    return new Map(entries.map((entry) => {
      const [own, ...preloads] = [
        ...this.#chunks.reach(this.#chunkOf(entry.path)),
      ]
        .map(({ fileName }) => finished.get(fileName)!);
      return [entry.path, {
        ...own!,
        isModule,
        preloads: preloads.map(({ body: { url, integrity } }) => ({
          url,
          integrity,
        })),
        stylesheetPaths: ofEntries.get(entry)!,
        inputs: this.#inputsOf(entry),
      }];
    }));
  }

  #chunkOf(path: string): OutputChunk {
    return this.#chunks.ofEntry(this.#run.resolver.nodeOf(path).id);
  }

  #nameOf(chunk: OutputChunk): Omit<GroupFile, "content"> {
    const owner = this.#owners.get(chunk);
    return {
      key: chunk.fileName,
      path: owner ?? `/chunks/${chunk.fileName}`,
      owner: owner ?? this.#paths[0]!,
    };
  }

  async #importEdits(
    chunk: OutputChunk,
    styles: ReadonlyMap<string, readonly Companion[]>,
  ): Promise<Edit[]> {
    const names = [...chunk.imports, ...chunk.dynamicImports];
    if (
      !this.#run.isModule || !names.some((name) => this.#chunks.named(name))
    ) return [];
    const { code } = chunk;
    const { links, dynamicImports } = parse(code, { isModule: true });

    const { group } = this.#run;
    const from = await group.placeholder(this.#nameOf(chunk));

    const edits: Edit[] = [];
    for (const { specifier } of [...links, ...dynamicImports]) {
      const target = specifier && this.#chunks.named(specifier.value.slice(2));
      if (!target) continue;
      const to = await group.placeholder(this.#nameOf(target));
      const url = specifierOf(group.options, { from, to });
      edits.push({ ...specifier, text: `"${url}"` });
    }

    const loaders = dynamicImports.flatMap(({ start, end, specifier }) => {
      const sheets = specifier && styles.get(specifier.value.slice(2));
      return sheets
        ? { start, end, text: `${IMPORT_WITH}(${JSON.stringify(sheets)})` }
        : [];
    });
    if (loaders.length === 0) return edits;
    const end = code.length;
    return [...edits, ...loaders, {
      start: end,
      end,
      text: IMPORT_WITH_STYLES,
    }];
  }

  async #markerEdits(text: string): Promise<Edit[]> {
    const edits: Edit[] = [];
    for (const { path } of this.#run.graph.scripts) {
      const marker = markerOf(path);
      const url = await this.#run.group.placeholder(
        this.#nameOf(this.#chunkOf(path)),
      );
      let at = text.indexOf(marker);
      for (; at >= 0; at = text.indexOf(marker, at + 1)) {
        edits.push({ start: at, end: at + marker.length, text: url });
      }
    }
    return edits;
  }

  #codeOf({ code, map, fileName }: OutputChunk): Code {
    const path = `/chunks/${fileName}`;
    if (!map) return originalCode(path, code);
    const { sources, sourcesContent } = map;
    const origins = (sources ?? []).map((name, index) => {
      const node = this.#run.graph.nodes.get(resolve(ROOT, name ?? ""));
      const text = sourcesContent?.[index] ?? undefined;
      return node && this.#originOf(node) || { path: node?.path ?? path, text };
    });
    return mappedCode(code, map, origins);
  }

  /** Only now is a package's own map read: most of its modules never get here. */
  #originOf({ path, code, script }: GraphNode): Code | undefined {
    const isUnscanned = code && !script && packageOf(path);
    const tail = isUnscanned && code.text.slice(code.text.lastIndexOf("\n//"));
    const url = tail && MAP_COMMENT.exec(tail)?.[1];
    return url && this.#run.group.followMap(path, code.text, url) || code;
  }

  #inputsOf(entry: GraphNode): BundleInput[] {
    const { graph, group } = this.#run;
    this.#sizes ??= new Map(
      this.#chunks.all.flatMap(({ modules }) =>
        Object.entries(modules).map(([id, each]) => [id, each.renderedLength])
      ),
    );
    return [...graph.reach(entry)].map(({ id, path, imports }) => ({
      path,
      size: this.#sizes!.get(id) ?? 0,
      isShared: group.members.length > 1,
      imports: [...imports].map((each) => each.path),
    }));
  }
}
