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
  /** The text that it is in. */
  readonly original: Original;
  /** The line. */
  readonly line: number;
  /** The column, in UTF-16 code units. */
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
  /** What takes its place. */
  readonly text: string;
}

/** Called with an offset, and where the text from there on was written. */
export type PositionVisitor = (
  offset: number,
  position: Position | undefined,
) => void;

/**
 * Immutable text that remembers where each part of it came from. Nothing is
 * worked out until an error or a source map asks.
 */
export abstract class Code {
  #text: string | undefined;
  readonly #makeText: (() => string) | undefined;

  /** Takes the text, a function that makes it when it is read, or both. */
  protected constructor(text: string | undefined, makeText?: () => string) {
    this.#text = text;
    this.#makeText = makeText;
  }

  /** The text itself. */
  get text(): string {
    return this.#text ??= this.#makeText!();
  }

  /** Frees the memory of the text, if it can be made again when it is next read. */
  releaseText(): void {
    if (this.#makeText) this.#text = undefined;
  }

  /** Where the character at `offset` came from. */
  abstract locate(offset: number): Position | undefined;

  /** Visits, in order, the points of a range that a source map should hold. */
  abstract trace(start: number, end: number, visit: PositionVisitor): void;

  /** A range of the code. With `text`, that text, placed at the start of the range. */
  slice(start: number, end: number, text?: string): Code {
    const isCopy = text === undefined;
    text ??= this.text.slice(start, end);
    const piece = { length: text.length, from: this, offset: start, isCopy };
    return new SplicedCode(text, () => [piece]);
  }

  /** Applies edits that do not overlap; insertions keep their order. */
  edit(edits: readonly Edit[]): Code {
    if (edits.length === 0) return this;
    const sorted = sortEdits(edits);
    // Bound functions, as a closure would keep its whole scope alive.
    return new SplicedCode(
      textOfEdits.bind(null, this, sorted),
      piecesOfEdits.bind(null, this, sorted),
    );
  }
}

/** A piece of a bundle: code with an origin, or generated text. */
export type Part = Code | string;

/** Orders edits by position, with insertions before what follows them. */
export function sortEdits<T extends Edit>(edits: readonly T[]): T[] {
  return edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
}

/** The code of a file as it was written. `reread` gives the same text again. */
export function originalCode(
  path: string,
  text: string,
  reread?: () => string,
): Code {
  return new OriginalCode(path, text, reread);
}

/** Puts `parts` end to end. */
export function joinCode(parts: readonly Part[]): Code {
  return new SplicedCode(
    parts.map(textOf).join(""),
    () =>
      parts.map((part) => ({
        length: textOf(part).length,
        from: typeof part === "string" ? undefined : part,
        offset: 0,
        isCopy: true,
      })),
  );
}

/** `text`, whose origin is that of the code which `make` gives when first asked. */
export function deferredCode(text: string, make: () => Code): Code {
  return new SplicedCode(
    text,
    () => [{ length: text.length, from: make(), offset: 0, isCopy: true }],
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

  constructor(path: string, text: string, reread?: () => string) {
    super(text, reread);
    this.path = path;
  }

  locate(offset: number): Position {
    const lines = this.#lines ??= new Lines(this.text);
    const line = lines.lineAt(offset);
    return { original: this, line, column: offset - lines.startOf(line) };
  }

  trace(start: number, end: number, visit: PositionVisitor): void {
    // Every word and punctuator: a superset of the tokens of any language.
    const words = /[\w$]+|\S/g;
    words.lastIndex = start;
    let word = words.exec(this.text);
    while (word && word.index < end) {
      visit(word.index, this.locate(word.index));
      word = words.exec(this.text);
    }
  }
}

interface Piece {
  readonly length: number;
  readonly from: Code | undefined;
  readonly offset: number;
  /** A copy maps character by character; a replacement maps to one point. */
  readonly isCopy: boolean;
}

function textOfEdits({ text: whole }: Code, edits: readonly Edit[]): string {
  const texts: string[] = [];
  let kept = 0;
  for (const { start, end, text } of edits) {
    texts.push(whole.slice(kept, start), text);
    kept = end;
  }
  texts.push(whole.slice(kept));
  return texts.join("");
}

function piecesOfEdits(from: Code, edits: readonly Edit[]): Piece[] {
  const pieces: Piece[] = [];
  let offset = 0;
  for (const { start, end, text } of edits) {
    pieces.push(
      { length: start - offset, from, offset, isCopy: true },
      { length: text.length, from, offset: start, isCopy: false },
    );
    offset = end;
  }
  pieces.push({
    length: from.text.length - offset,
    from,
    offset,
    isCopy: true,
  });
  return pieces;
}

/** Code made of pieces of other code, and of new text. */
class SplicedCode extends Code {
  readonly #listPieces: () => readonly Piece[];
  #index: { pieces: readonly Piece[]; starts: number[] } | undefined;

  constructor(
    text: string | (() => string),
    listPieces: () => readonly Piece[],
  ) {
    const isMade = typeof text === "string";
    super(isMade ? text : undefined, isMade ? undefined : text);
    this.#listPieces = listPieces;
  }

  locate(offset: number): Position | undefined {
    const { pieces, starts } = this.#indexed();
    const index = lastAtOrBefore(starts, offset);
    const piece = pieces[index];
    const into = piece?.isCopy ? offset - starts[index]! : 0;
    return piece?.from?.locate(piece.offset + into);
  }

  trace(start: number, end: number, visit: PositionVisitor): void {
    const { pieces, starts } = this.#indexed();
    const first = Math.max(0, lastAtOrBefore(starts, start));
    for (let i = first; i < starts.length && starts[i]! < end; i++) {
      const { length, from, offset, isCopy } = pieces[i]!;
      const begin = Math.max(start, starts[i]!);
      if (!from || !isCopy) {
        visit(begin, from?.locate(offset));
        continue;
      }
      const shift = starts[i]! - offset;
      from.trace(
        begin - shift,
        Math.min(end - shift, offset + length),
        (at, position) => visit(at + shift, position),
      );
    }
  }

  #indexed(): { pieces: readonly Piece[]; starts: number[] } {
    if (this.#index) return this.#index;
    const pieces = this.#listPieces().filter(({ length }) => length > 0);
    const starts: number[] = [];
    let end = 0;
    for (const { length } of pieces) {
      starts.push(end);
      end += length;
    }

    this.#index = { pieces, starts };
    return this.#index;
  }
}
