import {
  Code,
  type Original,
  type Position,
  type PositionVisitor,
} from "./code.ts";
import { lastAtOrBefore, Lines } from "./lines.ts";
import { decodeSegments, encodeNumber } from "./vlq.ts";

/** A version 3 source map, as compilers return it. */
export interface SourceMap {
  /** The encoded segments. */
  readonly mappings: string;
  /** The files that the segments point into. */
  readonly sources?: readonly (string | null)[] | undefined;
  /** The contents of those files. */
  readonly sourcesContent?: readonly (string | null)[] | undefined;
  /** What stands before each of `sources`. */
  readonly sourceRoot?: string | undefined;
  /** The identifiers that segments refer to. */
  readonly names?: readonly string[] | undefined;
}

/** Checks a map, given as JSON or as an object. */
export function parseSourceMap(map: string | SourceMap): SourceMap {
  const parsed = typeof map === "string" ? JSON.parse(map) : map;
  if (typeof parsed?.mappings !== "string") {
    throw new TypeError('The source map has no "mappings"');
  }
  if (/[^A-Za-z\d+/,;]/.test(parsed.mappings)) {
    throw new TypeError('The "mappings" of the source map are damaged');
  }
  return parsed;
}

/**
 * Code that a tool generated. `sources` stands for the map's own list: each is
 * either the code that the tool was given, or a file that it read.
 */
export function mappedCode(
  text: string,
  map: SourceMap,
  sources: readonly (Code | Original)[],
): Code {
  return new MappedCode(text, map, sources);
}

/** The source map of `code`, as JSON. */
export function writeSourceMap(code: Code): string {
  const lines = new Lines(code.text);
  const sources = new Map<string, number>();
  const sourcesContent: (string | null)[] = [];
  const names = new Map<string, number>();
  const last = {
    line: 0,
    column: 0,
    source: 0,
    sourceLine: 0,
    sourceColumn: 0,
    name: 0,
  };
  let mappings = "";
  let separator = "";

  /** Each field is stored as the difference from its last value. */
  function delta(field: keyof typeof last, value: number): string {
    const encoded = encodeNumber(value - last[field]);
    last[field] = value;
    return encoded;
  }

  code.trace(0, code.text.length, (offset, position) => {
    while (lines.startOf(last.line + 1) <= offset) {
      mappings += ";";
      separator = "";
      last.line++;
      last.column = 0;
    }

    let segment = delta("column", offset - lines.startOf(last.line));
    if (position) {
      const { original, line, column, name } = position;
      const source = indexIn(sources, original.path);
      sourcesContent[source] ??= original.text ?? null;
      segment += delta("source", source) + delta("sourceLine", line) +
        delta("sourceColumn", column);
      if (name !== undefined) segment += delta("name", indexIn(names, name));
    }

    mappings += separator + segment;
    separator = ",";
  });

  return JSON.stringify({
    version: 3,
    sources: [...sources.keys()],
    sourcesContent,
    names: [...names.keys()],
    mappings,
  });
}

function indexIn(indexes: Map<string, number>, key: string): number {
  if (!indexes.has(key)) indexes.set(key, indexes.size);
  return indexes.get(key)!;
}

interface Points {
  readonly lines: Lines;
  readonly offsets: number[];
  readonly positions: (Position | undefined)[];
}

class MappedCode extends Code {
  readonly #map: SourceMap;
  readonly #sources: readonly (Code | Original)[];
  #points: Points | undefined;

  constructor(
    text: string,
    map: SourceMap,
    sources: readonly (Code | Original)[],
  ) {
    super(text);
    this.#map = map;
    this.#sources = sources;
  }

  locate(offset: number): Position | undefined {
    const { lines, offsets, positions } = this.#decoded();
    const index = lastAtOrBefore(offsets, offset);
    // A segment ends with its line.
    const lineStart = lines.startOf(lines.lineAt(offset));
    return offsets[index]! >= lineStart ? positions[index] : undefined;
  }

  trace(start: number, end: number, visit: PositionVisitor): void {
    const { offsets, positions } = this.#decoded();
    let index = lastAtOrBefore(offsets, start - 1) + 1;
    if (offsets[index] !== start) visit(start, this.locate(start));
    for (; index < offsets.length && offsets[index]! < end; index++) {
      visit(offsets[index]!, positions[index]);
    }
  }

  #decoded(): Points {
    return this.#points ??= this.#decode();
  }

  #decode(): Points {
    const lines = new Lines(this.text);
    const points: Points = { lines, offsets: [], positions: [] };
    const locators = this.#sources.map(locatorFor);
    decodeSegments(this.#map.mappings, (line, segment) => {
      const [column, source = -1, fromLine = 0, fromColumn = 0, name = -1] =
        segment;
      const offset = lines.startOf(line) + column;
      if (column < 0 || offset >= lines.startOf(line + 1)) return;
      const found = locators[source]?.(fromLine, fromColumn);
      points.offsets.push(offset);
      points.positions.push(
        found && { ...found, name: found.name ?? this.#map.names?.[name] },
      );
    });
    return points;
  }
}

function locatorFor(
  source: Code | Original,
): (line: number, column: number) => Position | undefined {
  if (!(source instanceof Code)) {
    return (line, column) => ({ original: source, line, column });
  }
  const lines = new Lines(source.text);
  return (line, column) => {
    const offset = lines.startOf(line) + column;
    return offset <= source.text.length ? source.locate(offset) : undefined;
  };
}
