// Serves a.css from a folder in one of three ways.
import process from "node:process";
import { Darkroom } from "../../mod.ts";
import { serve } from "../../tests/support/server.ts";

const [dir, kind] = process.argv.slice(2) as [string, string];
const darkroom = new Darkroom(dir);
await darkroom.processOrThrow();
let url = darkroom.assetPath("a.css");
let handler = darkroom.handler;
if (kind === "bare") {
  const sample = await darkroom.handler(new Request(`http://x${url}`));
  const [bytes, headers] = [
    await sample.bytes(),
    Object.fromEntries(sample.headers),
  ];
  handler = () => new Response(bytes, { headers });
} else if (kind === "hono") {
  const { Hono } = await import("hono");
  const { serveStatic } = await import(
    "Deno" in globalThis ? "hono/deno" : "hono/bun"
  );
  handler = new Hono().use(serveStatic({ root: dir })).fetch;
  url = "/a.css";
}
console.log(serve(handler).origin + url);
