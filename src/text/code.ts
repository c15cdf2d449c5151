import { lastAtOrBefore, Lines } from "./lines.ts";

/** A text that somebody wrote, as errors and source maps name it. */
export interface Original {
  /** Its logical path. */
  readonly path: string;
  /** Its content, unless a vendor's source map left that out. */
  readonly text: string | undefined;
}

/** A point in an original; lines and columns count from zero. */
export interface Position {
  readonly original: Original;
  readonly line: number;
  readonly column: number;
  /** The identifier that stood there, if it was renamed. */
  readonly name?: string | undefined;
}

/** The stretch of a text from `start` up to `end`. */
export interface Range {
  /** The offset of its first character. */
  readonly start: number;
  /** The offset after its last character. */
  readonly end: number;
}

/** The replacement of a range. */
export interface Edit extends Range {
  readonly text: string;
}

/** Receives an offset, and where the text from there on came from. */
export type Visit = (offset: number, position: Position | undefined) => void;

/**
 * Immutable text that remembers where each part of it came from. Nothing is
 * worked out until an error or a source map asks.
 */
export abstract class Code {
  /** The text itself. */
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  /** Where the character at `offset` came from. */
  abstract locate(offset: number): Position | undefined;

  /** Visits, in order, the points of a range that a source map should hold. */
  abstract trace(start: number, end: number, visit: Visit): void;

  /** A range of the text; or `text` that stands for that range. */
  slice(start: number, end: number, text?: string): Code {
    return new SplicedCode([{
      text: text ?? this.text.slice(start, end),
      from: this,
      offset: start,
      isCopy: text === undefined,
    }]);
  }

  /** Applies edits that do not overlap; insertions keep their order. */
  edit(edits: readonly Edit[]): Code {
    if (edits.length === 0) return this;
    const pieces: Piece[] = [];
    let kept = 0;
    const keepUpTo = (end: number): void => {
      const text = this.text.slice(kept, end);
      pieces.push({ text, from: this, offset: kept, isCopy: true });
    };
    for (const { start, end, text } of sortEdits(edits)) {
      keepUpTo(start);
      pieces.push({ text, from: this, offset: start, isCopy: false });
      kept = end;
    }
    keepUpTo(this.text.length);
    return new SplicedCode(pieces);
  }
}

/** A piece of output: code with an origin, or text that Darkroom made up. */
export type Part = Code | string;

/** Orders edits by position, with insertions before what follows them. */
export function sortEdits<T extends Edit>(edits: readonly T[]): T[] {
  return edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
}

/** The code of a file as it was written. */
export function originalCode(path: string, text: string): Code {
  return new OriginalCode(path, text);
}

/** Puts `parts` end to end. */
export function joinCode(parts: readonly Part[]): Code {
  return new SplicedCode(
    parts.map((part) =>
      typeof part === "string"
        ? { text: part, from: undefined, offset: 0, isCopy: false }
        : { text: part.text, from: part, offset: 0, isCopy: true }
    ),
  );
}

/** The text of `part`. */
export function textOf(part: Part): string {
  return typeof part === "string" ? part : part.text;
}

/** The line break that `part` lacks at its end, if it does. */
export function endLine(part: Part): string {
  const text = textOf(part);
  return text === "" || text.endsWith("\n") ? "" : "\n";
}

class OriginalCode extends Code implements Original {
  readonly path: string;
  #lines: Lines | undefined;

  constructor(path: string, text: string) {
    super(text);
    this.path = path;
  }

  locate(offset: number): Position {
    const lines = this.#lines ??= new Lines(this.text);
    const line = lines.lineAt(offset);
    return { original: this, line, column: offset - lines.startOf(line) };
  }

  trace(start: number, end: number, visit: Visit): void {
    // Every word and punctuator: a superset of the tokens of any language.
    const words = /[\w$]+|\S/g;
    words.lastIndex = start;
    for (let word; (word = words.exec(this.text)) && word.index < end;) {
      visit(word.index, this.locate(word.index));
    }
  }
}

interface Piece {
  readonly text: string;
  readonly from: Code | undefined;
  readonly offset: number;
  /** A copy maps character by character; a replacement maps to one point. */
  readonly isCopy: boolean;
}

class SplicedCode extends Code {
  readonly #pieces: readonly Piece[];
  readonly #starts: number[] = [];

  constructor(pieces: readonly Piece[]) {
    super(pieces.map((piece) => piece.text).join(""));
    this.#pieces = pieces.filter((piece) => piece.text !== "");
    let start = 0;
    for (const piece of this.#pieces) {
      this.#starts.push(start);
      start += piece.text.length;
    }
  }

  locate(offset: number): Position | undefined {
    const index = lastAtOrBefore(this.#starts, offset);
    const piece = this.#pieces[index];
    const into = piece?.isCopy ? offset - this.#starts[index]! : 0;
    return piece?.from?.locate(piece.offset + into);
  }

  trace(start: number, end: number, visit: Visit): void {
    const starts = this.#starts;
    const first = Math.max(0, lastAtOrBefore(starts, start));
    for (let i = first; i < starts.length && starts[i]! < end; i++) {
      const { text, from, offset, isCopy } = this.#pieces[i]!;
      const begin = Math.max(start, starts[i]!);
      if (!from || !isCopy) {
        visit(begin, from?.locate(offset));
        continue;
      }
      const shift = starts[i]! - offset;
      from.trace(
        begin - shift,
        Math.min(end - shift, offset + text.length),
        (at, position) => visit(at + shift, position),
      );
    }
  }
}
