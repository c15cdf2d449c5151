// `javascript: "iife"`: one classic script, with a chunk for each `import()`.
import type { Bundle, Linked } from "../../../pipeline/contexts.ts";
import { endLine, type Part } from "../../../text/code.ts";
import { type Binding, Graph } from "./graph.ts";
import type { Node } from "./record.ts";
import { type Feature, writeRuntime } from "./runtime.ts";

/** Writes the script of a bundle, and emits its chunks. */
export async function linkModules(bundle: Bundle): Promise<Linked> {
  const graph = await Graph.of(bundle);
  const features = new Set<Feature>();
  const lazy = new Set<Node>();
  for (const { record } of graph.nodes()) {
    record.helpers.forEach((helper) => features.add(helper));
    if (record.isAsync) features.add("async");
    for (const request of record.lazyRequests) lazy.add(graph.get(request));
  }
  if (lazy.size > 0) features.add("async").add("import");
  const write = (nodes: Node[], namespaces: Node[]): Part[] =>
    new FileWriter(graph, features, namespaces).write(nodes);

  const main = graph.closure(graph.get({ path: bundle.path, suffix: "" }));
  const inMain = new Set(main);
  const modules = write(main, main.filter((node) => lazy.has(node)));
  const chunks: Record<string, string> = {};
  for (const target of lazy.difference(inMain)) {
    // Chunks may repeat a module; the runtime keeps the first copy it gets.
    const parts = write(graph.closure(target, inMain), [target]);
    chunks[target.id] = await bundle.emit(target.path, {
      parts: ["export default [", ...parts, "];\n"],
      isModule: true,
    });
  }
  const runtime = writeRuntime(features, chunks);
  return { parts: [`"use strict";\n(${runtime})(`, ...modules, ");\n"] };
}

/** Writes the arguments that the runtime's `define` takes for one file. */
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

  write(nodes: readonly Node[]): Part[] {
    for (const node of nodes) this.#indexOf(node);
    const parts: Part[] = ["[\n"];
    for (const node of nodes) this.#writeModule(node, parts);

    const namespaces: unknown[] = [];
    for (const node of this.#namespaces) {
      this.#features.add("namespace");
      const members = [...this.#graph.namespace(node)]
        .map(([name, binding]) => [name, ...this.#address(binding)]);
      namespaces.push([this.#indexOf(node), members]);
    }
    const ids = [...this.#indexes.keys()].map(({ id }) => id);
    const rest = this.#features.has("import")
      ? [namespaces, ids]
      : [namespaces];
    parts.push(`], ${JSON.stringify(rest).slice(1, -1)}`);
    return parts;
  }

  #writeModule(node: Node, parts: Part[]): void {
    const graph = this.#graph;
    const { id, record, body } = node;
    for (const entry of record.exports.values()) {
      if (typeof entry !== "number") graph.bind(node, entry);
    }
    const imports = record.imports.map((imported) => {
      const binding = graph.bind(node, imported);
      return binding && this.#address(binding);
    });
    const requests = record.requests.map((r) => this.#indexOf(graph.get(r)));
    const links = [imports, [...new Set(requests)]];
    parts.push(
      `// ${id.replace(/[\p{Cc}\u2028\u2029]/gu, "?")}\n[${record.head}`,
      body,
      typeof body === "string" ? "" : endLine(body),
      `}, ${JSON.stringify(links).slice(1, -1)}${
        record.isAsync ? ", true" : ""
      }],\n`,
    );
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
