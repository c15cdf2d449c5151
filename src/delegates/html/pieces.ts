import { elementsOf, endOfComment, readTag, type Tag } from "./tokenizer.ts";

/** A stretch of a page. */
export interface Piece {
  /** `raw` is the text of a `<script>` or the like; `other` is a doctype, say. */
  readonly kind: "tag" | "text" | "raw" | "comment" | "other";
  readonly text: string;
  readonly start: number;
  readonly tag?: Tag;
  /** For a start tag: whether it is in `<svg>` or `<math>`. */
  readonly isForeign?: boolean;
}

/** All of a page, in order. */
export function piecesOf(html: string): Piece[] {
  const pieces: Piece[] = [];
  let done = 0;

  function add(kind: Piece["kind"], end: number, more?: Partial<Piece>): void {
    if (end <= done) return;
    pieces.push({ kind, text: html.slice(done, end), start: done, ...more });
    done = end;
  }

  /** Adds what lies between two start tags. */
  function addUpTo(limit: number): void {
    let at = html.indexOf("<", done);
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
  return pieces;
}
