import type { Position } from "./text/code.ts";
import { Lines } from "./text/lines.ts";

/** Where a problem is. Lines and columns count from one. */
export interface Place {
  /** The logical path of the file. */
  readonly path: string;
  /** The line, unless the problem concerns the whole file. */
  readonly line?: number | undefined;
  /** The column, in UTF-16 code units. */
  readonly column?: number | undefined;
  /** The text of that line. */
  readonly sourceLine?: string | undefined;
}

/** What an {@linkcode AssetError} says beside its reason. */
export interface AssetErrorDetails extends Place {
  /** What to do about it. */
  readonly fix: string;
  /** The error behind this one. */
  readonly cause?: unknown;
}

/** A problem with one asset. The message holds place, reason and fix. */
export class AssetError extends Error {
  /** The name of the class. */
  override name = "AssetError";
  /** What is wrong, without the place. */
  readonly reason: string;
  /** The logical path of the file that holds the problem. */
  readonly path: string;
  /** The line, from one, unless the problem concerns the whole file. */
  readonly line: number | undefined;
  /** The column, from one. */
  readonly column: number | undefined;
  /** The text of that line. */
  readonly sourceLine: string | undefined;
  /** What to do about it. */
  readonly fix: string;

  /** Describes the problem `reason`. */
  constructor(reason: string, details: AssetErrorDetails) {
    const { path, line, column, sourceLine, fix, cause } = details;
    const where = [path, line, column].filter(Boolean).join(":");
    const frame = sourceLine ? codeFrame(sourceLine, column ?? 1) : "";
    super(
      `${where}: ${reason}\n${frame}  ${fix}`,
      cause === undefined ? {} : { cause },
    );
    this.reason = reason;
    this.path = path;
    this.line = line;
    this.column = column;
    this.sourceLine = sourceLine;
    this.fix = fix;
  }
}

/** An import, a reference or a call names an asset that does not exist. */
export class AssetNotFoundError extends AssetError {
  /** The name of the class. */
  override name = "AssetNotFoundError";
}

/** Two files have the same logical path. */
export class DuplicateAssetError extends AssetError {
  /** The name of the class. */
  override name = "DuplicateAssetError";
}

/** A file that is needed has an extension that nobody registered. */
export class UnrecognizedExtensionError extends AssetError {
  /** The name of the class. */
  override name = "UnrecognizedExtensionError";
}

/** A step needs a library that cannot be loaded. */
export class MissingLibraryError extends AssetError {
  /** The name of the class. */
  override name = "MissingLibraryError";
}

/** A file cannot be decoded or parsed. */
export class AssetSyntaxError extends AssetError {
  /** The name of the class. */
  override name = "AssetSyntaxError";
}

/** Assets need each other's fingerprint or content. */
export class CircularReferenceError extends AssetError {
  /** The name of the class. */
  override name = "CircularReferenceError";
  /** The paths around the cycle; the first is also the last. */
  readonly cycle: readonly string[];

  /** Describes `cycle`, which the reference at `place` closes. */
  constructor(cycle: readonly string[], place: Place) {
    super(`Circular reference: ${cycle.join(" → ")}`, {
      ...place,
      fix: 'Remove one reference, or end it in "?asset-path=unversioned"',
    });
    this.cycle = cycle;
  }
}

/** All the errors of one run. */
export class ProcessingError extends AggregateError {
  /** The name of the class. */
  override name = "ProcessingError";
  /** The errors, in the order they were found. */
  declare errors: AssetError[];

  /** Gathers `errors`, and lists them in its message. */
  constructor(errors: readonly AssetError[]) {
    const count = errors.length === 1 ? "1 error" : `${errors.length} errors`;
    const messages = errors.map((error) => error.message);
    super(errors, [`Assets have ${count}`, ...messages].join("\n\n"));
  }
}

/** A dump cannot be written or loaded. */
export class DumpError extends Error {
  /** The name of the class. */
  override name = "DumpError";
  /** The file or folder at fault. */
  readonly file: string;
  /** What to do about it. */
  readonly fix: string;

  /** Describes the problem `reason`. */
  constructor(
    reason: string,
    { file, fix, ...options }: { file: string; fix: string; cause?: unknown },
  ) {
    super(`${file}: ${reason}\n  ${fix}`, options);
    this.file = file;
    this.fix = fix;
  }
}

/** The place of `position`, or just `path` where that is unknown. */
export function placeOf(position: Position | undefined, path: string): Place {
  if (!position) return { path };
  const { original, line, column } = position;
  return {
    path: original.path,
    line: line + 1,
    column: column + 1,
    sourceLine: linesOf(original).textOf(line),
  };
}

/** The message of anything that was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

const knownLines = new WeakMap<object, Lines>();

function linesOf(original: Position["original"]): Lines {
  const lines = knownLines.get(original) ?? new Lines(original.text ?? "");
  knownLines.set(original, lines);
  return lines;
}

const FRAME_WIDTH = 100;

function codeFrame(sourceLine: string, column: number): string {
  const start = column > FRAME_WIDTH ? column - FRAME_WIDTH / 2 : 0;
  // Control characters would misplace the caret, or command the terminal.
  const excerpt = sourceLine.slice(start, start + FRAME_WIDTH)
    .replace(/\p{Cc}/gu, " ");
  return `    ${excerpt}\n    ${"^".padStart(column - start)}\n`;
}
