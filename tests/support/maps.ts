import assert from "node:assert/strict";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";

/** The source map that an asset of a site points to, as it is served. */
export async function mapOf(s, path) {
  const [, url] = /sourceMappingURL=(\S+)(?: \*\/)?\n$/.exec(s.text(path));
  return await (await s.get(url)).json();
}

/** Where an independent reader says that `text` in an asset came from. */
export async function originOf(s, path, text) {
  const at = s.text(path).indexOf(text);
  assert.ok(at >= 0, `${path} does not hold ${text}`);
  const lines = s.text(path).slice(0, at).split("\n");
  const { source, line, column } = originalPositionFor(
    new TraceMap(await mapOf(s, path)),
    { line: lines.length, column: lines.at(-1).length },
  );
  return `${source}:${line}:${column}`;
}
