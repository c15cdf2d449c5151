// Splits XML into tags, texts and comments, and checks that its tags pair up.
import { execFrom } from "../matching.ts";

/** A tag, a text or a comment of an XML document. */
export interface Token {
  /** `empty` is `<a/>`; `other` is a doctype, a processing instruction or CDATA. */
  readonly kind: "start" | "end" | "empty" | "text" | "comment" | "other";
  /** The name of a tag; otherwise empty. */
  readonly name: string;
  readonly text: string;
}

/** The tokens of a document, up to its first problem. */
export interface Xml {
  readonly tokens: readonly Token[];
  readonly problem?: { readonly reason: string; readonly offset: number };
}

const TEXT = /[^<]+/y;
const COMMENT = /<!--[^]*?-->/y;
const OTHER = /<\?[^]*?\?>|<!\[CDATA\[[^]*?\]\]>/y;
const TAG_NAME = /<(\/?)([^\s<>/!?"'=]+)/y;
const TAG_PART = /[^<>"']+|"[^"<]*"|'[^'<]*'/y;
const DOCTYPE_PART = /<!--[^]*?-->|<\?[^]*?\?>|"[^"]*"|'[^']*'|[^"']/y;

/** Splits an XML document into tokens, and stops where it is not well-formed. */
export function tokenizeXml(xml: string): Xml {
  const tokens: Token[] = [];
  const open: { name: string; offset: number }[] = [];
  const failure = (reason: string, offset: number): Xml => ({
    tokens,
    problem: { reason, offset },
  });

  let offset = 0;
  while (offset < xml.length) {
    const token = readToken(xml, offset);
    if (!token) return failure("this markup is not well-formed", offset);

    const { kind, name, text } = token;
    if (kind === "start") open.push({ name, offset });
    if (kind === "end" && open.pop()?.name !== name) {
      return failure(`</${name}> does not close the open element`, offset);
    }
    tokens.push(token);
    offset += text.length;
  }

  const unclosed = open.pop();
  return unclosed
    ? failure(`<${unclosed.name}> is never closed`, unclosed.offset)
    : { tokens };
}

function readToken(xml: string, start: number): Token | undefined {
  const text = execFrom(TEXT, xml, start)?.[0];
  if (text) return { kind: "text", name: "", text };
  const comment = execFrom(COMMENT, xml, start)?.[0];
  if (comment) return { kind: "comment", name: "", text: comment };
  const other = execFrom(OTHER, xml, start)?.[0] ?? readDoctype(xml, start);
  if (other) return { kind: "other", name: "", text: other };
  return readTag(xml, start);
}

function readTag(xml: string, start: number): Token | undefined {
  const [opening, slash, name = ""] = execFrom(TAG_NAME, xml, start) ?? [];
  if (opening === undefined) return undefined;

  let end = start + opening.length;
  while (xml[end] !== ">") {
    const part = execFrom(TAG_PART, xml, end)?.[0];
    if (!part) return undefined;
    end += part.length;
  }

  const text = xml.slice(start, end + 1);
  if (slash) return { kind: "end", name, text };
  return { kind: text.endsWith("/>") ? "empty" : "start", name, text };
}

/** Angle brackets nest in a doctype: `<!DOCTYPE svg [<!ENTITY a "b">]>`. */
function readDoctype(xml: string, start: number): string | undefined {
  if (!xml.startsWith("<!DOCTYPE", start)) return undefined;

  let end = start;
  let depth = 0;
  do {
    const part = execFrom(DOCTYPE_PART, xml, end)?.[0];
    if (!part) return undefined;
    if (part === "<") depth++;
    else if (part === ">") depth--;
    end += part.length;
  } while (depth > 0);
  return xml.slice(start, end);
}
