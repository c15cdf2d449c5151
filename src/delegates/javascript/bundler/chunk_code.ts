// Traces what Rolldown wrote back to the sources.
import type { Group } from "../../../pipeline/contexts.ts";
import { resolve } from "../../../platform/files.ts";
import { packageOf } from "../../../sources/paths.ts";
import { type Code, originalCode } from "../../../text/code.ts";
import { mappedCode } from "../../../text/source_map.ts";
import { type GraphNode, ROOT } from "./graph.ts";
import type { OutputChunk } from "./output.ts";
import type { BundlerRun } from "./plugin.ts";

const MAP_COMMENT = /\/\/[#@] sourceMappingURL=(\S+)\s*$/;

/** The text of a chunk, with its origins if it has a map. */
export function codeOfChunk(
  { code, map, fileName }: OutputChunk,
  { graph, group }: BundlerRun,
): Code {
  const path = `/chunks/${fileName}`;
  if (!map) return originalCode(path, code);
  const { sources, sourcesContent } = map;
  const origins = (sources ?? []).map((name, index) => {
    const node = graph.nodes.get(resolve(ROOT, name ?? ""));
    const text = sourcesContent?.[index] ?? undefined;
    return node && originOf(node, group) || { path: node?.path ?? path, text };
  });
  return mappedCode(code, map, origins);
}

/** Only now is a package's own map read: most of its modules never get here. */
function originOf(
  { path, code, script }: GraphNode,
  group: Group,
): Code | undefined {
  const isUnscanned = code && !script && packageOf(path);
  const tail = isUnscanned && code.text.slice(code.text.lastIndexOf("\n//"));
  const url = tail && MAP_COMMENT.exec(tail)?.[1];
  return url && group.followMap(path, code.text, url) || code;
}
