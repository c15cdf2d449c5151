// Finds where a text stops being JSON. Runtimes word that differently, or omit it.

/** The opening quote of a string, any other scalar, or any one character. */
const TOKEN =
  /[ \t\n\r]*(?:(")|(-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)|([^]|$))/y;
const STRING_PART = /[ !#-[\]-\uffff]+|\\["\\/bfnrt]|\\u[\da-fA-F]{4}/y;

/** The kinds of token that start a value. Punctuation is its own kind. */
const VALUE = ["string", "scalar", "[", "{"];

/** The offset of the first character that is not JSON, if there is one. */
export function jsonErrorOffset(text: string): number | undefined {
  const closers: string[] = [];
  let allowed: readonly string[] = VALUE;
  let expectsKey = false;
  let offset = 0;

  while (true) {
    const { kind, start, end } = readToken(text, offset);
    if (!allowed.includes(kind)) return start;
    if (kind === "end") return undefined;

    offset = end;
    if (kind === "string") {
      offset = skipStringContent(text, offset);
      if (text[offset] !== '"') return offset;
      offset++;
    }

    if (kind === "[") closers.push("]");
    else if (kind === "{") closers.push("}");
    else if (kind === "]" || kind === "}") closers.pop();

    const closer = closers.at(-1);
    allowed = expectsKey && kind === "string"
      ? [":"]
      : kindsAfter(kind, closer);
    expectsKey = closer === "}" && (kind === "{" || kind === ",");
  }
}

function readToken(
  text: string,
  offset: number,
): { kind: string; start: number; end: number } {
  TOKEN.lastIndex = offset;
  const [, quote, scalar, character] = TOKEN.exec(text)!;
  const end = TOKEN.lastIndex;
  const start = end - (quote ?? scalar ?? character!).length;

  if (quote) return { kind: "string", start, end };
  if (scalar) return { kind: "scalar", start, end };
  return { kind: character || "end", start, end };
}

function skipStringContent(text: string, offset: number): number {
  STRING_PART.lastIndex = offset;
  while (STRING_PART.test(text)) offset = STRING_PART.lastIndex;
  return offset;
}

/** What may follow any token but a key, inside whatever `closer` will end. */
function kindsAfter(
  kind: string,
  closer: string | undefined,
): readonly string[] {
  if (kind === "{") return ["string", "}"];
  if (kind === "[") return [...VALUE, "]"];
  if (kind === ":") return VALUE;
  if (kind === ",") return closer === "}" ? ["string"] : VALUE;
  return closer ? [",", closer] : ["end"];
}
