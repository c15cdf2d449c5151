// `javascript: "iife"`: one classic script, with a chunk for each `import()`.
import type { Bundle, Linked } from "../../../pipeline/contexts.ts";
import type { Part } from "../../../text/code.ts";
import { Graph } from "./graph.ts";
import { type Layout, layOut, type Template } from "./layout.ts";
import { haveSameLinks } from "./record.ts";
import { writeRuntime } from "./runtime.ts";

/** Writes the script of a bundle, and emits its chunks. */
export async function linkModules(bundle: Bundle): Promise<Linked> {
  const graph = await Graph.of(bundle);
  // Most edits change no import and no export, and then nothing else moves.
  const known = bundle.memory.layout as Layout | undefined;
  const layout = known && fits(known, graph) ? known : layOut(graph);
  bundle.memory.layout = graph.isSound ? layout : undefined;

  const fill = (template: Template): Part[] =>
    template.map((slot) =>
      typeof slot === "string" ? graph.nodes.get(slot)!.body : slot
    );
  const chunks: Record<string, string> = {};
  for (const [id, template] of layout.chunks) {
    chunks[id] = await bundle.emit(graph.nodes.get(id)!.path, {
      parts: ["export default [", ...fill(template), "];\n"],
      isModule: true,
    });
  }
  const runtime = writeRuntime(layout.features, chunks);
  return {
    parts: [`"use strict";\n(${runtime})(`, ...fill(layout.main), ");\n"],
  };
}

function fits({ records }: Layout, { nodes }: Graph): boolean {
  if (records.size !== nodes.size) return false;
  for (const [id, { record }] of nodes) {
    const known = records.get(id);
    if (known === record) continue;
    if (!known || !haveSameLinks(known, record)) return false;
    records.set(id, record);
  }
  return true;
}
