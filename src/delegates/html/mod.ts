import type { Delegate } from "../../pipeline/delegate.ts";
import { lazily } from "../lazily.ts";
import { minifyPage } from "./minify.ts";
import { elementsOf } from "./tokenizer.ts";

/** Pages: versions or inlines what they load. */
export const html: Delegate = {
  contentType: "text/html",
  charset: declaredCharset,
  scan: lazily(async () => (await import("./page.ts")).scanPage),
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
