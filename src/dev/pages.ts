// Puts the client into the pages that Darkroom serves itself.
import { valueOf } from "../delegates/html/span.ts";
import { elementsOf } from "../delegates/html/tokenizer.ts";
import type { AssetError } from "../errors.ts";
import { plainResponse } from "../http/responses.ts";
import { encodeText } from "../text/bytes.ts";
import { escapeHtml } from "../text/html.ts";

type TagWriter = (nonce: string | undefined) => string;

const DOCUMENT_DESTINATION = /^(?:document|i?frame)$/;
const NONCE_IN_POLICY = /'nonce-([\w+/=-]+)'/;
/** The elements that may come before the client's tag. */
const LEADING_ELEMENT = /^(?:html|head|meta)$/;

/** Whether the browser may show the answer to `request` as a page or a frame. */
export function wantsDocument({ headers }: Request): boolean {
  return DOCUMENT_DESTINATION.test(headers.get("sec-fetch-dest") ?? "document");
}

/** A copy of `response` whose body is `html` with the client's tag inserted. */
export function withClient(
  request: Request,
  response: Response,
  { html, writeTag }: { html: string; writeTag: TagWriter },
): Response {
  const headers = new Headers(response.headers);
  const policy = headers.get("content-security-policy");
  const bytes = encodeText(insertClient(html, policy, writeTag));

  headers.delete("etag");
  headers.delete("accept-ranges");
  headers.set("content-length", String(bytes.length));
  const body = request.method === "HEAD" ? null : bytes;
  return new Response(body, { status: response.status, headers });
}

function insertClient(
  html: string,
  policy: string | null,
  writeTag: TagWriter,
): string {
  const elements = [...elementsOf(html)];
  const scriptNonce = elements
    .filter(({ name }) => name === "script")
    .map((script) => valueOf({ text: html }, script, "nonce"))
    .find(Boolean);
  // A policy may also be in a `<meta>`, so the HTML is searched too.
  const nonce = scriptNonce ?? NONCE_IN_POLICY.exec(`${policy} ${html}`)?.[1];

  // After the doctype, and before a `<base>` could change what its URL means.
  const next = elements.find(({ name }) => !LEADING_ELEMENT.test(name));
  const offset = next?.start ?? html.length;
  return html.slice(0, offset) + writeTag(nonce) + html.slice(offset);
}

/** The answer for an asset that has no good version: its errors. */
export function explainErrors(
  request: Request,
  errors: readonly AssetError[],
  writeTag: TagWriter,
): Response {
  const details = errors.map(({ message }) => `\n${message}\n`).join("");
  const response = plainResponse(request, 500, {}, details);
  if (!request.headers.get("accept")?.includes("text/html")) return response;

  response.headers.set("content-type", "text/html; charset=utf-8");
  const escaped = escapeHtml(details);
  const html = `<!doctype html><title>Error</title><pre>${escaped}</pre>`;
  return withClient(request, response, { html, writeTag });
}
