const LINE_BREAK = /\r\n?|[\n\u2028\u2029]/g;

/** Converts between offsets in a text and zero-based lines and columns. */
export class Lines {
  readonly #text: string;
  readonly #starts: number[] = [0];

  constructor(text: string) {
    this.#text = text;
    for (const match of text.matchAll(LINE_BREAK)) {
      this.#starts.push(match.index + match[0].length);
    }
  }

  /** The line that holds `offset`. */
  lineAt(offset: number): number {
    return Math.max(0, lastAtOrBefore(this.#starts, offset));
  }

  /** The offset at which `line` starts; `Infinity` past the last line. */
  startOf(line: number): number {
    return this.#starts[line] ?? Infinity;
  }

  /** The text of `line`, without its line break. */
  textOf(line: number): string {
    return this.#text.slice(this.startOf(line), this.startOf(line + 1))
      .replace(LINE_BREAK, "");
  }
}

/** The index of the last number in `sorted` not above `value`, or -1. */
export function lastAtOrBefore(
  sorted: readonly number[],
  value: number,
): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
