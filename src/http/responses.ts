// The responses themselves, once it is settled which bytes a request is for.
import { type Bytes, concatBytes, encodeText } from "../text/bytes.ts";
import type { Range } from "../text/code.ts";
import { failedPrecondition, parseRanges } from "./conditions.ts";
import { type HeaderOverrides, type HeaderRecord, merge } from "./headers.ts";

/** One form of a body, ready to send. */
export interface Representation {
  readonly bytes: Bytes;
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
): Response {
  const { bytes, headers } = representation;
  const status = failedPrecondition(request.headers, headers.etag!);
  if (status === 412) return refuse(request, status, corsOf(headers));
  if (status === 304) {
    const { "content-encoding": _, "content-type": __, ...kept } = headers;
    return new Response(null, { status, headers: kept });
  }
  if (request.method === "HEAD") {
    const length = { "content-length": String(bytes.length) };
    return new Response(null, { headers: { ...headers, ...length } });
  }
  const ranges = range !== null &&
    (request.headers.get("if-range") ?? headers.etag) === headers.etag &&
    parseRanges(range, bytes.length);
  return ranges
    ? sendRanges(request, representation, ranges)
    : new Response(bytes, { headers });
}

/** A short answer that nobody may cache. */
export function refuse(
  request: Request,
  status: keyof typeof REASONS,
  headers: HeaderOverrides,
  details = "",
): Response {
  const bytes = encodeText(`${REASONS[status]}\n${details}`);
  return new Response(request.method === "HEAD" ? null : bytes, {
    status,
    headers: merge([headers, {
      "Content-Type": "text/plain; charset=utf-8",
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
  { bytes, headers }: Representation,
  ranges: readonly Range[],
): Response {
  const contentRange = ({ start, end }: Range): string =>
    `bytes ${start}-${end - 1}/${bytes.length}`;
  const [first, second] = ranges;
  if (!first) {
    const unsatisfied = { "content-range": `bytes */${bytes.length}` };
    return refuse(request, 416, { ...corsOf(headers), ...unsatisfied });
  }
  if (!second) {
    return new Response(bytes.subarray(first.start, first.end), {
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
    bytes.subarray(range.start, range.end),
  ]);
  const type = `multipart/byteranges; boundary=${boundary}`;
  return new Response(
    concatBytes([...parts, encodeText(`\r\n--${boundary}--\r\n`)]),
    { status: 206, headers: { ...headers, "content-type": type } },
  );
}

function corsOf(headers: HeaderRecord): HeaderOverrides {
  const name = "access-control-allow-origin";
  return { [name]: headers[name] ?? null };
}
