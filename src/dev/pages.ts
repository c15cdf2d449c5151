// Puts the client into the pages that Darkroom serves itself.
import { valueOf } from "../delegates/html/span.ts";
import { elementsOf } from "../delegates/html/tokenizer.ts";
import type { AssetError } from "../errors.ts";
import { refuse } from "../http/responses.ts";
import { encodeText } from "../text/bytes.ts";
import { escapeHtml } from "../text/html.ts";

type TagWriter = (nonce: string | undefined) => string;

/** Whether the answer to `request` may become a document. */
export function wantsDocument({ headers }: Request): boolean {
  return /^(?:document|i?frame)$/.test(
    headers.get("sec-fetch-dest") ?? "document",
  );
}

/** `html`, with the client and the headers of `response`. */
export function withClient(
  request: Request,
  { status, headers: given }: Response,
  { html, writeTag }: { html: string; writeTag: TagWriter },
): Response {
  const headers = new Headers(given);
  const elements = [...elementsOf(html)];
  const policy = `${headers.get("content-security-policy")} ${html}`;
  const nonce = elements.filter(({ name }) => name === "script")
    .map((script) => valueOf({ text: html }, script, "nonce")).find(Boolean) ??
    /'nonce-([\w+/=-]+)'/.exec(policy)?.[1];
  // Before any `<base>` could send its URL elsewhere, and after the doctype.
  const at =
    elements.find(({ name }) => !/^(?:html|head|meta)$/.test(name))?.start ??
      html.length;
  const bytes = encodeText(
    html.slice(0, at) + writeTag(nonce) + html.slice(at),
  );
  headers.delete("etag");
  headers.delete("accept-ranges");
  headers.set("content-length", String(bytes.length));
  return new Response(request.method === "HEAD" ? null : bytes, {
    status,
    headers,
  });
}

/** The answer for an asset that has no good version: its errors. */
export function explainErrors(
  request: Request,
  errors: readonly AssetError[],
  writeTag: TagWriter,
): Response {
  const details = errors.map(({ message }) => `\n${message}\n`).join("");
  const response = refuse(request, 500, {}, details);
  if (!request.headers.get("accept")?.includes("text/html")) return response;
  response.headers.set("content-type", "text/html; charset=utf-8");
  const html = `<!doctype html><title>Error</title><pre>${
    escapeHtml(details)
  }</pre>`;
  return withClient(request, response, { html, writeTag });
}
