// Builds responses, once the server has chosen which bytes to send.
import type { Body } from "../assets/body.ts";
import { withCharset } from "../assets/content_type.ts";
import type { Awaitable } from "../async.ts";
import { encodeText } from "../text/bytes.ts";
import type { Range } from "../text/code.ts";
import { failedPrecondition, parseRanges } from "./conditions.ts";
import {
  type HeaderOverrides,
  type HeaderRecord,
  mergeHeaders,
} from "./headers.ts";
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

/**
 * Answers a GET or HEAD with `representation`, honouring the request's
 * preconditions and `range`, its `Range` header.
 */
export function send(
  request: Request,
  representation: Representation,
  range: string | null,
): Awaitable<Response> {
  const { content, headers } = representation;
  const status = failedPrecondition(request.headers, headers.etag!);
  if (status === 412) return plainResponse(request, status, corsOf(headers));
  if (status === 304) {
    const { "content-encoding": _, "content-type": __, ...kept } = headers;
    return new Response(null, { status, headers: kept });
  }

  if (request.method === "HEAD") {
    const length = { "content-length": String(sizeOf(content)) };
    return new Response(null, { headers: { ...headers, ...length } });
  }

  if (range !== null) {
    const ifRange = request.headers.get("if-range");
    const isCurrent = ifRange === null || ifRange === headers.etag;
    const ranges = isCurrent ? parseRanges(range, sizeOf(content)) : undefined;
    if (ranges) return sendRanges(request, representation, ranges);
    // Not as a blob: Bun would apply the range that is to be ignored.
    return respondWith([content], { headers });
  }

  const blob = blobWithLength(content);
  if (!blob) return respondWith([content], { headers });
  // Without this header, Bun names the download after the fingerprinted file.
  return new Response(blob, {
    headers: { "content-disposition": "inline", ...headers },
  });
}

/** A plain-text error or redirect that must not be cached. */
export function plainResponse(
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

/** A response that must not be cached. Ignores preconditions and ranges. */
export function uncached(
  request: Request,
  { bytes, contentType }: Pick<Body, "bytes" | "contentType">,
  { status, headers }: { status: number; headers: HeaderOverrides },
): Response {
  return new Response(request.method === "HEAD" ? null : bytes, {
    status,
    headers: mergeHeaders([headers, {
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
    headers: mergeHeaders([allowed, headers]),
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
    return plainResponse(request, 416, { ...corsOf(headers), ...unsatisfied });
  }
  if (!second) {
    return respondWith([slice(content, first)], {
      status: 206,
      headers: { ...headers, "content-range": contentRange(first) },
    });
  }

  // The ETag is a safe boundary, as no content can contain its own digest.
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
