// bun examples/bun_serve.ts
import { Darkroom } from "../mod.ts";

const darkroom = new Darkroom(new URL("site", import.meta.url), {
  entries: "index.html",
  dev: true,
});
const server = Bun.serve({ fetch: darkroom.handler });
console.log(`Listening on ${server.url}`);
