// Gives Rolldown's chunks our URLs, and has the pipeline finish them.
import type {
  Companion,
  Group,
  GroupFile,
  Sealed,
} from "../../../pipeline/contexts.ts";
import { resolve } from "../../../platform/files.ts";
import { type Code, type Edit, originalCode } from "../../../text/code.ts";
import { mappedCode, type SourceMap } from "../../../text/source_map.ts";
import { parse } from "../syntax/parse.ts";
import { type GraphNode, type ModuleGraph, ROOT } from "./graph.ts";
import { markerOf } from "./scan.ts";

/** A file as Rolldown writes it. */
export interface OutputChunk {
  readonly type: string;
  readonly fileName: string;
  readonly code: string;
  readonly map: SourceMap | null;
  readonly isEntry: boolean;
  /** The module that it stands for, if it is an entry or imported lazily. */
  readonly facadeModuleId: string | null;
  readonly imports: readonly string[];
  readonly modules: Readonly<
    Record<string, { readonly renderedLength: number }>
  >;
}

/** Takes the place of the keyword in an `import()` that needs stylesheets. */
const importWith = (stylesheets: readonly Companion[]): string =>
  `(function (url) { return Promise.all([import(url)].concat(typeof document === "undefined" ? [] : ${
    JSON.stringify(stylesheets)
  }.map(function (sheet) { return new Promise(function (resolve, reject) {
  var href = new URL(sheet.url, import.meta.url).href, link = document.createElement("link"), policed = document.querySelector("[nonce]");
  if ([].some.call(document.styleSheets, function (loaded) { return loaded.href === href; })) return resolve();
  document.head.appendChild(Object.assign(link, { rel: "stylesheet", href: href, integrity: sheet.integrity, crossOrigin: "anonymous",
    nonce: policed ? policed.nonce : "", onload: resolve, onerror: function () { reject(new TypeError("Cannot load " + href)); } }));
  }); }))).then(function (all) { return all[0]; }); })`.replace(/\n */g, " ");

/** The finished content of each of `paths`. */
export async function sealChunks(
  group: Group,
  graph: ModuleGraph,
  { paths, chunks }: {
    paths: readonly string[];
    chunks: readonly OutputChunk[];
  },
): Promise<Map<string, Sealed>> {
  const byName = new Map(chunks.map((chunk) => [chunk.fileName, chunk]));
  const byEntry = new Map(
    chunks.filter((c) => c.isEntry).map((c) => [c.facadeModuleId, c]),
  );
  const chunkOf = (path: string) => byEntry.get(graph.nodeOf(path).id)!;
  const owners = new Map(paths.map((path) => [chunkOf(path), path]));
  const nameOf = (chunk: OutputChunk): Omit<GroupFile, "content"> => ({
    key: chunk.fileName,
    path: owners.get(chunk) ?? `/chunks/${chunk.fileName}`,
    owner: owners.get(chunk) ?? paths[0]!,
  });

  const files: GroupFile[] = [];
  for (const chunk of chunks) {
    const code = codeOfChunk(chunk, graph);
    const edits: Edit[] = [];
    const { links, dynamicImports } = parse(code.text, { isModule: true });
    for (const { specifier } of [...links, ...dynamicImports]) {
      const target = specifier && byName.get(specifier.value.slice(2));
      if (!target) continue;
      const url = await group.placeholder(nameOf(target));
      edits.push({ ...specifier, text: `"${url}"` });
    }
    const lazy = new Set(
      Object.keys(chunk.modules).flatMap((id) =>
        graph.nodes.get(id)?.lazy ?? []
      ),
    );
    for (const { start, end, specifier } of dynamicImports) {
      const target = specifier && byName.get(specifier.value.slice(2));
      const facade = graph.nodes.get(target?.facadeModuleId ?? "");
      // A chunk that others share stands for no module in particular.
      const roots = facade
        ? [facade]
        : [...lazy].filter(({ id }) => target?.modules[id]);
      const sheets = stylesheetsOf(roots);
      if (sheets.length > 0) {
        edits.push({ start, end, text: importWith(sheets) });
      }
    }
    for (const { path } of graph.scripts) {
      const marker = markerOf(path);
      const text = await group.placeholder(nameOf(chunkOf(path)));
      for (let at = -1; (at = code.text.indexOf(marker, at + 1)) >= 0;) {
        edits.push({ start: at, end: at + marker.length, text });
      }
    }
    const content = { parts: [code.edit(edits)], isModule: true };
    files.push({ ...nameOf(chunk), content });
  }

  const finished = await group.finish(files);
  const sizes = new Map(
    chunks.flatMap(({ modules }) =>
      Object.entries(modules).map(([id, m]) => [id, m.renderedLength])
    ),
  );
  return new Map(paths.map((path) => {
    const needed = new Set([chunkOf(path).fileName]);
    for (const name of needed) {
      for (const next of byName.get(name)!.imports) {
        if (byName.has(next)) needed.add(next);
      }
    }
    const preloads = [...needed].slice(1).map((name) => {
      const { url, integrity } = finished.get(name)!.body;
      return { url, integrity };
    });
    const node = graph.nodeOf(path);
    const ingredients = [...graph.reach(node)].map(({ id, path, imports }) => ({
      path,
      size: sizes.get(id) ?? 0,
      isShared: group.members.length > 1,
      imports: [...imports.values()].map((each) => each.path),
    }));
    const stylesheets = stylesheetsOf([node]);
    const own = finished.get(chunkOf(path).fileName)!;
    return [path, {
      ...own,
      isModule: true,
      preloads,
      stylesheets,
      ingredients,
    }];
  }));
}

function codeOfChunk(
  { code, map, fileName }: OutputChunk,
  graph: ModuleGraph,
): Code {
  if (!map) return originalCode(`/chunks/${fileName}`, code);
  const { sources, sourcesContent } = map;
  return mappedCode(
    code,
    map,
    (sources ?? []).map((name, index) => {
      const node = graph.nodes.get(resolve(ROOT, name ?? ""));
      const path = node?.path ?? `/chunks/${fileName}`;
      return node?.code ?? { path, text: sourcesContent?.[index] ?? undefined };
    }),
  );
}

/** The stylesheets that `roots` import statically, in the order they would run. */
function stylesheetsOf(roots: readonly GraphNode[]): Companion[] {
  const stylesheets: Companion[] = [];
  const seen = new Set<GraphNode>();
  for (const stack = roots.toReversed(); stack.length > 0;) {
    const node = stack.pop()!;
    if (seen.has(node)) continue;
    seen.add(node);
    if (node.stylesheet) stylesheets.push(node.stylesheet);
    for (const next of node.eager.toReversed()) stack.push(next);
  }
  return stylesheets;
}
