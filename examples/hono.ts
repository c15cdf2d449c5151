// deno serve --allow-read examples/hono.ts, or bun examples/hono.ts
import { Hono } from "hono";
import { html, raw } from "hono/html";
import { Darkroom } from "../mod.ts";

const darkroom = new Darkroom(new URL("site", import.meta.url), {
  prefix: "/assets",
  entries: ["css/site.css", "js/site.js"],
  dev: true,
});

const app = new Hono();
app.use(async (c, next) => await darkroom.respond(c.req.raw) ?? next());
app.get("/:name?", (c) =>
  c.html(html`<!doctype html>
    ${raw(darkroom.tags(["css/site.css", "js/site.js"]))}
    <h1>Hello, ${c.req.param("name") ?? "Hono"}</h1>`));

export default app;
