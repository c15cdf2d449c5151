import { Darkroom } from "../../mod.ts";
import { Hono } from "hono";
import { html, raw } from "hono/html";

const darkroom = new Darkroom("assets", { dev: true });

const app = new Hono();
app.use(async (c, next) => await darkroom.respond(c.req.raw) ?? next());
app.get("/", (c) =>
  c.html(html`
    <!doctype html>
    <title>Prints</title>
    ${raw(darkroom.tags(["vendor/clock.js", "js/main.ts"]))}
    <img src="${darkroom.assetPath("images/lamp.svg")}" alt="A safelight">
    <button>Develop a print</button>
    <p></p>
  `));

export default app;
