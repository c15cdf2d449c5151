// bun examples/elysia.ts
import { Elysia } from "elysia";
import { Darkroom } from "../mod.ts";

const darkroom = new Darkroom(new URL("site", import.meta.url), {
  prefix: "/assets",
  entries: ["css/site.css", "js/site.js"],
  dev: true,
});

const app = new Elysia()
  .onRequest(({ request }) => darkroom.respond(request))
  .get("/", ({ set }) => {
    set.headers["content-type"] = "text/html; charset=utf-8";
    return `<!doctype html>
      ${darkroom.tags(["css/site.css", "js/site.js"])}
      <h1>Hello, Elysia</h1>`;
  });

export default { fetch: app.fetch };
