import { elementsOf, endOfComment, readTag, type Tag } from "./tokenizer.ts";

/** A tag, a text or a comment of a page. */
export interface Token {
  /** `raw` is the text of a `<script>` or the like; `other` is a doctype, say. */
  readonly kind: "tag" | "text" | "raw" | "comment" | "other";
  readonly text: string;
  readonly start: number;
  readonly tag?: Tag;
  /** For a start tag: whether it is in `<svg>` or `<math>`. */
  readonly isForeign?: boolean;
}

/** Splits a page into tokens, whose texts add up to the whole page. */
export function tokensOf(html: string): Token[] {
  const tokens: Token[] = [];
  let consumed = 0;

  function add(
    kind: Token["kind"],
    end: number,
    details?: Partial<Token>,
  ): void {
    if (end <= consumed) return;
    tokens.push({
      kind,
      text: html.slice(consumed, end),
      start: consumed,
      ...details,
    });
    consumed = end;
  }

  /** Adds the texts, end tags and comments between two start tags. */
  function addUpTo(limit: number): void {
    let at = html.indexOf("<", consumed);
    while (at >= 0 && at < limit) {
      const tag = readTag(html, at);
      const end = tag?.end ?? endOfComment(html, at);
      if (end !== undefined) {
        add("text", at);
        if (tag) add("tag", end, { tag });
        else add(html.startsWith("<!--", at) ? "comment" : "other", end);
      }
      at = html.indexOf("<", end ?? at + 1);
    }
    add("text", limit);
  }

  for (const element of elementsOf(html)) {
    addUpTo(element.start);
    add("tag", element.end, { tag: element, isForeign: element.isForeign });
    if (element.content) add("raw", element.content.end);
  }
  addUpTo(html.length);
  return tokens;
}
