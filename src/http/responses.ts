// The responses themselves, once it is settled which bytes a request is for.
import type { Body } from "../assets/body.ts";
import { withCharset } from "../assets/content_type.ts";
import type { Awaitable } from "../async.ts";
import { encodeText } from "../text/bytes.ts";
import type { Range } from "../text/code.ts";
import { failedPrecondition, parseRanges } from "./conditions.ts";
import { type HeaderOverrides, type HeaderRecord, merge } from "./headers.ts";
import {
  blobWithLength,
  respondWith,
  type Segment,
  sizeOf,
  slice,
} from "./payload.ts";

/** One form of a body, ready to send. */
export interface Representation {
  readonly content: Segment;
  readonly headers: HeaderRecord;
}

const REASONS = {
  308: "Permanent Redirect",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  412: "Precondition Failed",
  416: "Range Not Satisfiable",
  500: "Internal Server Error",
};

/** Answers a GET or HEAD with `representation`, as far as its headers ask. */
export function send(
  request: Request,
  representation: Representation,
  range: string | null,
): Awaitable<Response> {
  const { content, headers } = representation;
  const status = failedPrecondition(request.headers, headers.etag!);
  if (status === 412) return refuse(request, status, corsOf(headers));
  if (status === 304) {
    const { "content-encoding": _, "content-type": __, ...kept } = headers;
    return new Response(null, { status, headers: kept });
  }
  if (request.method === "HEAD") {
    const length = { "content-length": String(sizeOf(content)) };
    return new Response(null, { headers: { ...headers, ...length } });
  }
  const ranges = range !== null &&
    (request.headers.get("if-range") ?? headers.etag) === headers.etag &&
    parseRanges(range, sizeOf(content));
  if (ranges) return sendRanges(request, representation, ranges);

  // Bun would apply a range that is to be ignored to a file of its own accord.
  const blob = range === null && blobWithLength(content);
  if (!blob) return respondWith([content], { headers });
  // Or Bun names a download after its file, fingerprint and all.
  return new Response(blob, {
    headers: { "content-disposition": "inline", ...headers },
  });
}

/** A short answer that nobody may cache. */
export function refuse(
  request: Request,
  status: keyof typeof REASONS,
  headers: HeaderOverrides,
  details = "",
): Response {
  const bytes = encodeText(`${REASONS[status]}\n${details}`);
  return uncached(request, { bytes, contentType: "text/plain" }, {
    status,
    headers,
  });
}

/** An answer that nobody may cache, whatever conditions the request has. */
export function uncached(
  request: Request,
  { bytes, contentType }: Pick<Body, "bytes" | "contentType">,
  { status, headers }: { status: number; headers: HeaderOverrides },
): Response {
  return new Response(request.method === "HEAD" ? null : bytes, {
    status,
    headers: merge([headers, {
      "Content-Type": withCharset(contentType),
      "Content-Length": String(bytes.length),
      "Cache-Control": "no-store",
      "X-Content-Type-Options": "nosniff",
    }]),
  });
}

/** Allows the request that a CORS preflight announces. */
export function allowPreflight(headers: HeaderOverrides): Response {
  const allowed = {
    "Access-Control-Allow-Methods": "GET, HEAD",
    "Access-Control-Allow-Headers": "*",
    "Access-Control-Max-Age": "86400",
  };
  return new Response(null, {
    status: 204,
    headers: merge([allowed, headers]),
  });
}

function sendRanges(
  request: Request,
  { content, headers }: Representation,
  ranges: readonly Range[],
): Awaitable<Response> {
  const size = sizeOf(content);
  const contentRange = ({ start, end }: Range): string =>
    `bytes ${start}-${end - 1}/${size}`;
  const [first, second] = ranges;
  if (!first) {
    const unsatisfied = { "content-range": `bytes */${size}` };
    return refuse(request, 416, { ...corsOf(headers), ...unsatisfied });
  }
  if (!second) {
    return respondWith([slice(content, first)], {
      status: 206,
      headers: { ...headers, "content-range": contentRange(first) },
    });
  }
  // No content can hold its own digest.
  const boundary = headers.etag!.slice(1, -1);
  const parts = ranges.flatMap((range) => [
    encodeText(
      `\r\n--${boundary}\r\nContent-Type: ${headers["content-type"]}\r\n` +
        `Content-Range: ${contentRange(range)}\r\n\r\n`,
    ),
    slice(content, range),
  ]);
  const type = `multipart/byteranges; boundary=${boundary}`;
  return respondWith(
    [...parts, encodeText(`\r\n--${boundary}--\r\n`)],
    { status: 206, headers: { ...headers, "content-type": type } },
  );
}

function corsOf(headers: HeaderRecord): HeaderOverrides {
  const name = "access-control-allow-origin";
  return { [name]: headers[name] ?? null };
}
