// bun examples/bun_routes.ts
import { Darkroom } from "../mod.ts";

const darkroom = new Darkroom(new URL("site", import.meta.url), {
  prefix: "/assets",
  entries: ["css/site.css", "js/site.js"],
  dev: true,
});
// A route does not pass through `handler`, which would wait for the first build.
await darkroom.process();

function greet(name: string): Response {
  return new Response(
    `<!doctype html>
    ${darkroom.tags(["css/site.css", "js/site.js"])}
    <h1>Hello, ${Bun.escapeHTML(name)}</h1>`,
    { headers: { "Content-Type": "text/html; charset=utf-8" } },
  );
}

const server = Bun.serve({
  routes: {
    "/": () => greet("Bun"),
    "/hello/:name": ({ params }) => greet(params.name),
  },
  fetch: darkroom.handler,
});
console.log(`Listening on ${server.url}`);
