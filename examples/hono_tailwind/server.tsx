/** @jsxImportSource hono/jsx */
// In this folder: deno serve -A server.tsx, or bun server.tsx
// For a release: bun ../../cli.ts build assets --out dist --minify --compress
// and then start it with ASSET_DUMP=dist.
import process from "node:process";
import { Hono } from "hono";
import { raw } from "hono/html";
import { Darkroom } from "../../mod.ts";
import { Page } from "./page.tsx";
import { testStrip } from "./strip.ts";

const dump = process.env.ASSET_DUMP;
const darkroom = dump
  ? await Darkroom.load(dump)
  : new Darkroom("assets", { dev: true });

const app = new Hono();
app.use(async (c, next) => await darkroom.respond(c.req.raw) ?? next());
app.get("/", (c) =>
  c.html(
    <>
      {raw("<!doctype html>")}
      <Page darkroom={darkroom} strip={testStrip(c.req.query())} />
    </>,
  ));

export default app;
