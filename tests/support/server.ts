import { Buffer } from "node:buffer";
import { readFile } from "node:fs/promises";
import { connect } from "node:net";
import { extname, join } from "node:path";
import { eventually, IS_DENO } from "./site.ts";

/** The runtime's own server on a loopback port; bind it with `await using`. */
export function serve(fetch, port = 0) {
  const hostname = "127.0.0.1";
  const abort = new AbortController();
  const server = IS_DENO
    ? Deno.serve({ hostname, port, signal: abort.signal, onListen() {} }, fetch)
    : Bun.serve({ hostname, port, fetch });
  const origin = `http://${hostname}:${server.addr?.port ?? server.port}`;
  async function stop() {
    abort.abort();
    await (IS_DENO ? server.finished : server.stop(true));
  }
  return {
    origin,
    stop,
    send: (path, options) => send(origin, path, options),
    /** The answer in `encoding`, once that has been made. */
    sendUntilEncoded: (path, encoding) =>
      eventually(async () => {
        const answer = await send(origin, path, {
          "accept-encoding": encoding,
        });
        return answer.headers["content-encoding"] === encoding && answer;
      }),
    [Symbol.asyncDispose]: stop,
  };
}

/** One exchange on a bare socket, so that no client decodes or adds anything. */
export async function send(origin, path, { method = "GET", ...headers } = {}) {
  const { hostname, port, host } = new URL(origin);
  const socket = connect(Number(port), hostname);
  const lines = Object.entries({ host, connection: "close", ...headers })
    .map(([name, value]) => `${name}: ${value}\r\n`);
  socket.write(`${method} ${path} HTTP/1.1\r\n${lines.join("")}\r\n`);
  const chunks = [];
  for await (const chunk of socket) chunks.push(chunk);
  const raw = Buffer.concat(chunks);
  const split = raw.indexOf("\r\n\r\n");
  const [status, ...fields] = raw.toString("latin1", 0, split).split("\r\n");
  const body = raw.subarray(split + 4);
  return {
    status: Number(status.split(" ")[1]),
    headers: Object.fromEntries(
      new Headers(fields.map((field) => /^(.*?):(.*)$/.exec(field).slice(1))),
    ),
    body,
    text: body.toString(),
  };
}

/** A port that nothing listens on. */
export async function freePort() {
  await using server = serve(() => new Response());
  return Number(new URL(server.origin).port);
}

const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".json": "application/json",
  ".mjs": "text/javascript",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".webmanifest": "application/manifest+json",
};

/** A handler that knows nothing but the files in `dir`. */
export function fileServer(dir) {
  return async (request) => {
    const { pathname } = new URL(request.url);
    const file = join(
      dir,
      decodeURIComponent(pathname).replace(/\/$/, "/index.html"),
    );
    const body = await readFile(file).catch(() => null);
    return new Response(body, {
      status: body ? 200 : 404,
      headers: { "content-type": TYPES[extname(file)] ?? "text/plain" },
    });
  };
}

/** A proxy that answers below `path` alone, and strips that from requests. */
export function mounted(path, handler) {
  return (request) => {
    const url = new URL(request.url);
    if (!url.pathname.startsWith(`${path}/`)) {
      return new Response(null, { status: 404 });
    }
    url.pathname = url.pathname.slice(path.length);
    return handler(new Request(url, request));
  };
}
