// The base64 variable-length numbers of source maps (ECMA-426).
const DIGITS =
  "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const CONTINUES = 32;

/** Column, then source, line, column and name where the segment has them. */
export type Segment = [number, ...number[]];

/** Encodes one signed number. */
export function encodeNumber(value: number): string {
  // The lowest bit is the sign.
  let rest = value < 0 ? -value << 1 | 1 : value << 1;
  let encoded = "";
  for (; rest >= CONTINUES; rest >>>= 5) {
    encoded += DIGITS[rest & 31 | CONTINUES];
  }
  return encoded + DIGITS[rest];
}

/** Visits the segments of `mappings` in order, with absolute fields. */
export function decodeSegments(
  mappings: string,
  visit: (line: number, segment: Segment) => void,
): void {
  const fields = [0, 0, 0, 0, 0];
  for (const [line, encodedLine] of mappings.split(";").entries()) {
    // Each number is a difference from the last; only the column starts over.
    fields[0] = 0;
    const segments = encodedLine.split(",").filter(Boolean).map((encoded) =>
      decodeNumbers(encoded).map((delta, i) => fields[i]! += delta) as Segment
    );

    segments.sort((a, b) => a[0] - b[0]);
    for (const segment of segments) visit(line, segment);
  }
}

function decodeNumbers(encoded: string): number[] {
  const numbers: number[] = [];
  let value = 0;
  let shift = 0;
  for (const letter of encoded) {
    const digit = DIGITS.indexOf(letter);
    value |= (digit & 31) << shift;
    shift += 5;
    if (digit & CONTINUES) continue;
    numbers.push(value & 1 ? -(value >>> 1) : value >>> 1);
    value = 0;
    shift = 0;
  }
  return numbers;
}
