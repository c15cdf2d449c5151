// Decides which file holds each module, and writes all that surrounds them.
import { type Code, joinCode } from "../../../text/code.ts";
import type { Binding, Graph } from "./graph.ts";
import { commentOn, type ModuleRecord, type Node } from "./record.ts";
import type { Feature } from "./runtime.ts";

/** The arguments of the runtime's `define`, with ids where modules' bodies go. */
export type Template = readonly (Code | string)[];

/** The entry's file, or a chunk. */
export interface File {
  /** Its `import` statements. */
  readonly header: string;
  readonly template: Template;
  /** The logical paths of the stylesheets that its modules import, in order. */
  readonly stylesheets: readonly string[];
}

/** A bundle without the bodies of its modules. */
export interface Layout {
  /** What it was made from, by id. */
  readonly records: Map<string, ModuleRecord>;
  readonly features: ReadonlySet<Feature>;
  readonly main: File;
  /** By the id of the module that each is loaded for. */
  readonly chunks: ReadonlyMap<string, File>;
  /** The names that the entry's file exports. */
  readonly exports: readonly string[];
  /** Whether the entry waits for a top-level `await`. */
  readonly isAsync: boolean;
}

/** Lays out the modules of `graph`. `features` are wanted whatever those hold. */
export function layOut(
  graph: Graph,
  wanted: { features: readonly Feature[]; keepsExports: boolean },
): Layout {
  const records = new Map<string, ModuleRecord>();
  const features = new Set(wanted.features);
  const lazy = new Set<Node>();
  for (const { id, record } of graph.nodes.values()) {
    records.set(id, record);
    record.helpers.forEach((helper) => features.add(helper));
    if (record.isAsync) features.add("async");
    for (const request of record.lazyRequests) lazy.add(graph.get(request));
  }
  if (lazy.size > 0) features.add("import");
  if (features.has("import") || features.has("registry")) {
    features.add("async").add("ids");
  }

  const write = (nodes: Node[], namespaces: Node[]): File => ({
    header: writeHeader(nodes),
    template: new FileWriter(graph, features, namespaces).write(nodes),
    stylesheets: [
      ...new Set(
        nodes.filter((n) => n.kind === "stylesheet").map((n) => n.path),
      ),
    ],
  });
  const entry = graph.nodes.values().next().value!;
  const exports = wanted.keepsExports ? [...graph.namespace(entry).keys()] : [];
  const eager = graph.closure(entry);
  const inMain = new Set(eager);
  const main = write(
    eager,
    eager.filter((node) =>
      lazy.has(node) || node === entry && exports.length > 0
    ),
  );

  // Chunks may repeat a module; the runtime keeps the first copy it gets.
  const outside = [...lazy].filter((target) => !inMain.has(target));
  const chunks = new Map(outside.map((target) => [
    target.id,
    write(graph.closure(target, inMain), [target]),
  ]));
  const isAsync = eager.some(({ record }) => record.isAsync);
  return { records, features, main, chunks, exports, isAsync };
}

/** The statements that import the URLs which `nodes` need. */
export function writeHeader(nodes: readonly Node[]): string {
  const externals = new Map(nodes.flatMap(({ record }) => record.externals));
  return [...externals]
    .map(([name, url]) => `import * as ${name} from ${JSON.stringify(url)};\n`)
    .join("");
}

class FileWriter {
  readonly #graph: Graph;
  readonly #features: Set<Feature>;
  /** The file's own modules come first, then those it takes from the entry. */
  readonly #indexes = new Map<Node, number>();
  readonly #namespaces: Set<Node>;

  constructor(graph: Graph, features: Set<Feature>, namespaces: Node[]) {
    this.#graph = graph;
    this.#features = features;
    this.#namespaces = new Set(namespaces);
  }

  write(nodes: readonly Node[]): Template {
    for (const node of nodes) this.#indexOf(node);
    const template: (Code | string)[] = [];
    let before = "[\n";
    for (const node of nodes) {
      template.push(
        joinCode([`${before}${commentOn(node.id)}[${node.record.head}`]),
        node.id,
      );
      before = `\n}, ${this.#linksOf(node)}],\n`;
    }

    const namespaces: unknown[] = [];
    for (const node of this.#namespaces) {
      this.#features.add("namespace");
      const members = [...this.#graph.namespace(node)]
        .map(([name, binding]) => [name, ...this.#address(binding)]);
      namespaces.push([this.#indexOf(node), members]);
    }
    const ids = [...this.#indexes.keys()].map(({ id }) => id);
    const rest = this.#features.has("ids") ? [namespaces, ids] : [namespaces];
    return [
      ...template,
      joinCode([`${before}], ${JSON.stringify(rest).slice(1, -1)}`]),
    ];
  }

  #linksOf(node: Node): string {
    const graph = this.#graph;
    const { record } = node;
    for (const entry of record.exports.values()) {
      if (typeof entry !== "number") graph.bind(node, entry);
    }
    const imports = record.imports.map((imported) => {
      const binding = graph.bind(node, imported);
      return binding && this.#address(binding);
    });
    const requests = record.requests.map((r) => this.#indexOf(graph.get(r)));
    const links = [
      imports,
      [...new Set(requests)],
      ...record.isAsync ? [true] : [],
    ];
    return JSON.stringify(links).slice(1, -1);
  }

  #address({ node, slot }: Binding): number[] {
    if (slot !== undefined) return [this.#indexOf(node), slot];
    this.#namespaces.add(node);
    return [this.#indexOf(node)];
  }

  #indexOf(node: Node): number {
    if (!this.#indexes.has(node)) this.#indexes.set(node, this.#indexes.size);
    return this.#indexes.get(node)!;
  }
}
