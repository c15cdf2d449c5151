import type { Delegate } from "../pipeline/delegate.ts";

const ENCODING = /(?<=^<\?xml\s[^>]{0,99}encoding\s*=\s*["'])[\w.:-]+/;

/** XML of any kind. Whatever it was saved in, it is served in UTF-8. */
export const xml: Delegate = {
  contentType: "application/xml",
  charset: (head) => ENCODING.exec(head)?.[0],
  scan(source) {
    const match = ENCODING.exec(source.text.slice(0, 200));
    if (!match || /^utf-8$/i.test(match[0])) return;
    source.replace(match.index, match.index + match[0].length, "UTF-8");
  },
};
