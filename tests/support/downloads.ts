// Measures a server's memory while slow clients download a large file.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { connect } from "node:net";
import { Darkroom } from "../../mod.ts";
import { MODULE, start } from "./programs.ts";
import { range } from "./random.ts";
import { folder } from "./site.ts";

export const MB = 1_000_000;

const MAIN = `
  import { Darkroom } from "${MODULE}";
  import { serve } from "${new URL("server.ts", import.meta.url)}";
  const before = process.memoryUsage().rss;
  const darkroom = process.argv[2] === "dump" ? await Darkroom.load("out") : new Darkroom("assets");
  await darkroom.process();
  const { origin } = serve((request) => request.url.endsWith("/memory")
    ? Response.json(process.memoryUsage().rss - before)
    : darkroom.handler(request));
  console.log(origin);`;

/** A folder with a film of 200 MB, its dump and a server; bind it with `using`. */
export async function filmSite() {
  const root = folder({
    "assets/film.mp4": Buffer.alloc(200 * MB, randomBytes(MB)),
    "main.ts": MAIN,
  });
  await new Darkroom(root.path("assets")).dump(root.path("out"));
  return root;
}

/**
 * The bytes that the server takes to start from its `"sources"` or its `"dump"`,
 * and the most that five downloads add, two of them of a range, in 40 MB each.
 */
export async function memoryOfDownloads(runtime, root, source) {
  await using program = start([...runtime, "main.ts", source], {
    cwd: root.dir,
  });
  const [, origin] = await program.printed(/(http:\S+)\n/);
  const memory = async () => await (await fetch(`${origin}/memory`)).json();
  const idle = await memory();

  const sockets = await Promise.all(
    range(5).map((n) => request(origin, n < 3 ? "" : "Range: bytes=9-\r\n")),
  );
  const samples = [];
  for (const _ of range(20)) {
    await Promise.all(sockets.map((socket) => take(socket, 2 * MB)));
    samples.push(await memory());
  }
  for (const socket of sockets) socket.destroy();
  return { idle, added: Math.max(...samples) - idle };
}

/** A download that has begun, and reads no further by itself. */
async function request(origin, headers) {
  const socket = connect(Number(new URL(origin).port), "127.0.0.1");
  socket.write(`GET /film.mp4 HTTP/1.1\r\nHost: x\r\n${headers}\r\n`);
  const [first] = await once(socket, "data");
  socket.pause();
  assert.match(String(first.subarray(0, 20)), /^HTTP\/1.1 20[06]/);
  return socket;
}

function take(socket, size) {
  return new Promise((resolve) => {
    let taken = 0;
    socket.on("data", function count({ length }) {
      taken += length;
      if (taken >= size) resolve(socket.pause().off("data", count));
    }).resume();
  });
}
