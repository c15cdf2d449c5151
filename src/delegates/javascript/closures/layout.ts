// Decides which file holds each module, and writes all that surrounds them.
import { type Code, joinCode } from "../../../text/code.ts";
import type { Binding, Graph } from "./graph.ts";
import { commentOn, type ModuleNode, type ModuleRecord } from "./record.ts";
import type { Feature } from "./runtime.ts";

/** The runtime's arguments as code. Each string is the id of a body to put in. */
export type Template = readonly (Code | string)[];

/** The entry's file, or a chunk. */
export interface BundleFile {
  /** Its `import` statements. */
  readonly header: string;
  readonly template: Template;
  /** The logical paths of the stylesheets that its modules import, in order. */
  readonly stylesheets: readonly string[];
}

/** A bundle without the bodies of its modules. */
export interface Layout {
  /** The records that it was made from, by module id. */
  readonly records: Map<string, ModuleRecord>;
  readonly features: ReadonlySet<Feature>;
  readonly main: BundleFile;
  /** A chunk for each lazily imported module outside `main`, by its id. */
  readonly chunks: ReadonlyMap<string, BundleFile>;
  /** The names that the entry's file exports. */
  readonly exports: readonly string[];
  /** Whether the entry waits for a top-level `await`. */
  readonly isAsync: boolean;
}

/**
 * Splits the modules of `graph` into the entry's file and chunks. The runtime
 * gets `wanted.features` besides those that the modules need.
 */
export function layOut(
  graph: Graph,
  wanted: { features: readonly Feature[]; keepsExports: boolean },
): Layout {
  const records = new Map<string, ModuleRecord>();
  const features = new Set(wanted.features);
  const lazy = new Set<ModuleNode>();
  for (const { id, record } of graph.nodes.values()) {
    records.set(id, record);
    for (const helper of record.helpers) features.add(helper);
    if (record.isAsync) features.add("async");
    for (const request of record.lazyRequests) lazy.add(graph.get(request));
  }
  if (lazy.size > 0) features.add("import");
  if (features.has("import") || features.has("registry")) {
    features.add("async").add("ids");
  }

  const entry = graph.nodes.values().next().value!;
  const exports = wanted.keepsExports ? [...graph.namespace(entry).keys()] : [];
  const eager = graph.evaluationOrder(entry);
  const namespaces = eager.filter((node) =>
    lazy.has(node) || (node === entry && exports.length > 0)
  );
  const main = new FileWriter(graph, features, namespaces).write(eager);

  // Chunks may repeat a module; the runtime keeps the first copy it gets.
  const inMain = new Set(eager);
  const chunks = new Map<string, BundleFile>();
  for (const target of lazy) {
    if (inMain.has(target)) continue;
    const nodes = graph.evaluationOrder(target, inMain);
    const chunk = new FileWriter(graph, features, [target]).write(nodes);
    chunks.set(target.id, chunk);
  }

  const isAsync = eager.some(({ record }) => record.isAsync);
  return { records, features, main, chunks, exports, isAsync };
}

/** The statements that import the URLs which `nodes` need. */
export function writeHeader(nodes: readonly ModuleNode[]): string {
  const externals = new Map(nodes.flatMap(({ record }) => record.externals));
  return [...externals]
    .map(([name, url]) => `import * as ${name} from ${JSON.stringify(url)};\n`)
    .join("");
}

/** Writes one file, in which modules refer to each other by index. */
class FileWriter {
  readonly #graph: Graph;
  readonly #features: Set<Feature>;
  /** The file's own modules come first, then those it takes from the entry. */
  readonly #indexes = new Map<ModuleNode, number>();
  /** The modules that need a namespace object. Grows while writing. */
  readonly #namespaces: Set<ModuleNode>;

  constructor(graph: Graph, features: Set<Feature>, namespaces: ModuleNode[]) {
    this.#graph = graph;
    this.#features = features;
    this.#namespaces = new Set(namespaces);
  }

  write(nodes: readonly ModuleNode[]): BundleFile {
    const stylesheets = nodes.filter(({ kind }) => kind === "stylesheet")
      .map(({ path }) => path);
    return {
      header: writeHeader(nodes),
      template: this.#writeTemplate(nodes),
      stylesheets: [...new Set(stylesheets)],
    };
  }

  #writeTemplate(nodes: readonly ModuleNode[]): Template {
    for (const node of nodes) this.#indexOf(node);

    // The text between two bodies closes one module and opens the next.
    const template: (Code | string)[] = [];
    let before = "[\n";
    for (const node of nodes) {
      template.push(
        joinCode([`${before}${commentOn(node.id)}[${node.record.head}`]),
        node.id,
      );
      before = `\n}, ${this.#writeLinks(node)}],\n`;
    }

    const rest: unknown[] = [this.#listNamespaces()];
    if (this.#features.has("ids")) {
      rest.push([...this.#indexes.keys()].map(({ id }) => id));
    }
    template.push(joinCode([`${before}], ${writeList(rest)}`]));
    return template;
  }

  /** Each namespace object to create, as `[module, members]`. */
  #listNamespaces(): unknown[] {
    const namespaces: unknown[] = [];
    for (const node of this.#namespaces) {
      this.#features.add("namespace");
      const members = [...this.#graph.namespace(node)]
        .map(([name, binding]) => [name, ...this.#address(binding)]);
      namespaces.push([this.#indexOf(node), members]);
    }
    return namespaces;
  }

  /** What follows a module's function: `imports, requests, isAsync`. */
  #writeLinks(node: ModuleNode): string {
    const graph = this.#graph;
    const { record } = node;
    // Re-exports are bound only to report those that are missing.
    for (const entry of record.exports.values()) {
      if (typeof entry !== "number") graph.bind(node, entry);
    }

    const imports = record.imports.map((imported) => {
      const binding = graph.bind(node, imported);
      return binding && this.#address(binding);
    });
    const requests = record.requests
      .map((request) => this.#indexOf(graph.get(request)));

    const links: unknown[] = [imports, [...new Set(requests)]];
    if (record.isAsync) links.push(true);
    return writeList(links);
  }

  /** `[module, slot]` for a getter, or `[module]` for a namespace. */
  #address({ node, slot }: Binding): number[] {
    if (slot !== undefined) return [this.#indexOf(node), slot];
    this.#namespaces.add(node);
    return [this.#indexOf(node)];
  }

  #indexOf(node: ModuleNode): number {
    if (!this.#indexes.has(node)) this.#indexes.set(node, this.#indexes.size);
    return this.#indexes.get(node)!;
  }
}

/** The JSON of `values`, joined by commas. */
function writeList(values: readonly unknown[]): string {
  return JSON.stringify(values).slice(1, -1);
}
