// In this folder: deno serve -A server.ts, or bun server.ts
// For a release: bun ../../cli.ts build assets --out dist --islands islands --minify
// and then start it with ASSET_DUMP=dist.
import process from "node:process";
import { Hono } from "hono";
import { html, raw } from "hono/html";
import { Darkroom } from "../../mod.ts";

const PRINTS = [
  { title: "Harbour at dawn", price: 40 },
  { title: "Birches in fog", price: 55 },
  { title: "The night tram", price: 35 },
];

const dump = process.env.ASSET_DUMP;
const darkroom = dump
  ? await Darkroom.load(dump)
  : new Darkroom("assets", { dev: true, islands: "islands" });

const app = new Hono();
app.use(async (c, next) => await darkroom.respond(c.req.raw) ?? next());
app.get("/", (c) => {
  const nonce = crypto.randomUUID();
  c.header(
    "Content-Security-Policy",
    `default-src 'self'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'`,
  );
  const basket = darkroom.island("islands/Basket.tsx", {}, { nonce });
  const orders = PRINTS.map((print) =>
    darkroom.island("islands/Order.tsx", print, { nonce, when: "visible" })
  );

  return c.html(html`
    <!doctype html>
    <meta charset="utf-8">
    <title>Prints for sale</title>
    ${raw(darkroom.tags("site.css", { nonce }))}
    <header>
      <h1>Prints for sale</h1>
      ${raw(basket)}
    </header>
    ${PRINTS.map(({ title }, index) =>
      html`
        <article>
          <h2>${title}</h2>
          ${raw(orders[index])}
        </article>
      `
    )}
  `);
});

export default app;
