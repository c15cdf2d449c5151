// deno run --allow-read --allow-net examples/deno_serve.ts
import { Darkroom } from "../mod.ts";

const darkroom = new Darkroom(new URL("site", import.meta.url), {
  entries: "index.html",
  dev: true,
});
Deno.serve(darkroom.handler);
