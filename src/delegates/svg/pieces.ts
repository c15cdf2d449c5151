// Splits XML into tags, texts and comments, and checks that its tags pair up.

/** A stretch of a document. */
export interface Piece {
  /** `other` is a doctype, a processing instruction or CDATA. */
  readonly kind: "start" | "end" | "empty" | "text" | "comment" | "other";
  /** The name of a tag; otherwise empty. */
  readonly name: string;
  readonly text: string;
}

/** The pieces of a document, up to its first problem. */
export interface Xml {
  readonly pieces: readonly Piece[];
  readonly problem?: { readonly reason: string; readonly offset: number };
}

const TEXT = /[^<]+/y;
const COMMENT = /<!--[^]*?-->/y;
const OTHER = /<\?[^]*?\?>|<!\[CDATA\[[^]*?\]\]>/y;
const TAG_NAME = /<(\/?)([^\s<>/!?"'=]+)/y;
const TAG_PART = /[^<>"']+|"[^"<]*"|'[^'<]*'/y;
const DOCTYPE_PART = /<!--[^]*?-->|<\?[^]*?\?>|"[^"]*"|'[^']*'|[^"']/y;

/** Reads an XML document. */
export function readXml(xml: string): Xml {
  const pieces: Piece[] = [];
  const open: { name: string; offset: number }[] = [];
  const failure = (reason: string, offset: number): Xml => ({
    pieces,
    problem: { reason, offset },
  });

  for (let offset = 0; offset < xml.length;) {
    const piece = readPiece(xml, offset);
    if (!piece) return failure("this markup is not well-formed", offset);

    const { kind, name, text } = piece;
    if (kind === "start") open.push({ name, offset });
    if (kind === "end" && open.pop()?.name !== name) {
      return failure(`</${name}> does not close the open element`, offset);
    }
    pieces.push(piece);
    offset += text.length;
  }

  const unclosed = open.pop();
  return unclosed
    ? failure(`<${unclosed.name}> is never closed`, unclosed.offset)
    : { pieces };
}

function readPiece(xml: string, start: number): Piece | undefined {
  const text = matchAt(TEXT, xml, start);
  if (text) return { kind: "text", name: "", text };
  const comment = matchAt(COMMENT, xml, start);
  if (comment) return { kind: "comment", name: "", text: comment };
  const other = matchAt(OTHER, xml, start) ?? readDoctype(xml, start);
  if (other) return { kind: "other", name: "", text: other };
  return readTag(xml, start);
}

function readTag(xml: string, start: number): Piece | undefined {
  TAG_NAME.lastIndex = start;
  const [opening, slash, name = ""] = TAG_NAME.exec(xml) ?? [];
  if (opening === undefined) return undefined;

  let end = start + opening.length;
  while (xml[end] !== ">") {
    const part = matchAt(TAG_PART, xml, end);
    if (!part) return undefined;
    end += part.length;
  }
  const kind = slash ? "end" : xml[end - 1] === "/" ? "empty" : "start";
  return { kind, name, text: xml.slice(start, end + 1) };
}

/** A doctype may hold declarations, each in brackets of its own. */
function readDoctype(xml: string, start: number): string | undefined {
  if (!xml.startsWith("<!DOCTYPE", start)) return undefined;

  let end = start;
  let depth = 0;
  do {
    const part = matchAt(DOCTYPE_PART, xml, end);
    if (!part) return undefined;
    if (part === "<") depth++;
    else if (part === ">") depth--;
    end += part.length;
  } while (depth > 0);
  return xml.slice(start, end);
}

function matchAt(
  pattern: RegExp,
  text: string,
  start: number,
): string | undefined {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0];
}
