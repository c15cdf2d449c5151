import type { Tag } from "./tokenizer.ts";

const IN_HEAD = /^(?:html|head|base|link|meta|noscript|script|style|title)$/;
/** Within these, browsers may ignore the end tag of a `<pre>`. */
const SHIELDS =
  /^(?:table|t[dh]|caption|template|object|applet|marquee|select|svg|math)$/;

/** What the tags so far say about the text that follows them. */
export class Position {
  /** Whether nothing that is shown has come yet. */
  isInHead = true;
  /** Whether a table may be open. */
  isInTable = false;
  #openPres = 0;
  #mayStayInPre = false;
  #isInNoscript = false;

  /** Whether every character counts: to scripts, a `<noscript>` holds text. */
  get keepsText(): boolean {
    return this.#openPres > 0 || this.#mayStayInPre || this.#isInNoscript;
  }

  /** Moves past `tag`. */
  pass({ name, isEnd }: Tag): void {
    this.isInHead &&= IN_HEAD.test(name) && !(isEnd && name === "head");
    // Where a table ends takes a whole parser to tell.
    this.isInTable ||= /^(?:table|template)$/.test(name);
    this.#mayStayInPre ||= this.#openPres > 0 && SHIELDS.test(name);

    if (name === "noscript") this.#isInNoscript = !isEnd;
    if (name === "listing") this.#mayStayInPre = true;
    if (name === "pre") {
      this.#openPres = Math.max(0, this.#openPres + (isEnd ? -1 : 1));
    }
  }
}
