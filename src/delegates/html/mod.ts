import type { Delegate } from "../../pipeline/interface/mod.ts";
import { minifyPage } from "./minify.ts";
import { scanPage } from "./page.ts";
import { elementsOf } from "./tokenizer.ts";

/** Pages: versions or inlines what they load. */
export const html: Delegate = {
  contentType: "text/html",
  charset: declaredCharset,
  scan: scanPage,
  minify: minifyPage,
};

function declaredCharset(head: string): string | undefined {
  for (const { name, attributes, start, end } of elementsOf(head)) {
    const declares = attributes.has("charset") || attributes.has("http-equiv");
    const label = name === "meta" && declares &&
      /charset\s*=\s*["']?\s*([\w:.-]+)/i.exec(head.slice(start, end))?.[1];
    if (label) return label;
  }
  return undefined;
}
