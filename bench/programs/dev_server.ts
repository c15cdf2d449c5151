// Serves a folder for development, with Vite or with Darkroom.
import process from "node:process";
import { Darkroom } from "../../mod.ts";
import { serve } from "../../tests/support/server.ts";

const [root, tool] = process.argv.slice(2) as [string, string];
if (tool === "vite") {
  const { createServer } = await import("vite");
  const server = await createServer({
    root,
    configFile: false,
    logLevel: "error",
    server: { host: "127.0.0.1" },
  });
  console.log((await server.listen()).resolvedUrls!.local[0]);
} else {
  console.log(
    serve(new Darkroom(root, { dev: true, entries: "index.html" }).handler)
      .origin,
  );
}
