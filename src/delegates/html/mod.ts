import type { Delegate } from "../../pipeline/interface/mod.ts";
import { minifyPage } from "./minify.ts";
import { scanPage } from "./page.ts";
import { elementsOf } from "./tokenizer.ts";

const CHARSET = /charset\s*=\s*["']?\s*([\w:.-]+)/i;

/** HTML pages. The files that they load are versioned or inlined. */
export const html: Delegate = {
  contentType: "text/html",
  charset: declaredCharset,
  scan: scanPage,
  minify: minifyPage,
};

function declaredCharset(head: string): string | undefined {
  for (const { name, attributes, start, end } of elementsOf(head)) {
    if (name !== "meta") continue;
    if (!attributes.has("charset") && !attributes.has("http-equiv")) continue;
    const label = CHARSET.exec(head.slice(start, end))?.[1];
    if (label) return label;
  }
  return undefined;
}
