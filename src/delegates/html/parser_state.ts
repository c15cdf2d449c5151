import type { Tag } from "./tokenizer.ts";

const IN_HEAD = /^(?:html|head|base|link|meta|noscript|script|style|title)$/;
/** Within these, browsers may ignore the end tag of a `<pre>`. */
const SCOPE_BOUNDARY =
  /^(?:table|t[dh]|caption|template|object|applet|marquee|select|svg|math)$/;

/** A cautious guess at a browser's parser state, from the tags seen so far. */
export class ParserState {
  /** Whether no visible content has come yet. */
  isInHead = true;
  /** Whether a table may be open. */
  isInTable = false;
  /** Whether a `<noscript>` is open. Where scripts run, even its tags are text. */
  isInNoscript = false;
  #openPres = 0;
  #mayStayInPre = false;

  /** Whether white space and comments must stay as they are. */
  get keepsText(): boolean {
    return this.#openPres > 0 || this.#mayStayInPre || this.isInNoscript;
  }

  /** Updates the state for the next tag of the page. */
  advance({ name, isEnd }: Tag): void {
    const endsHead = !IN_HEAD.test(name) || (isEnd && name === "head");
    if (endsHead) this.isInHead = false;

    // These two are never reset, as only a full parser could tell when to.
    if (name === "table" || name === "template") this.isInTable = true;
    if (this.#openPres > 0 && SCOPE_BOUNDARY.test(name)) {
      this.#mayStayInPre = true;
    }

    if (name === "noscript") this.isInNoscript = !isEnd;
    if (name === "listing") this.#mayStayInPre = true;
    if (name === "pre") {
      this.#openPres = Math.max(0, this.#openPres + (isEnd ? -1 : 1));
    }
  }
}
