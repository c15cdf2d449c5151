// In this folder: deno task start
import { ensureDir } from "@std/fs";
import { serveDir } from "@std/http/file-server";
import { fromFileUrl, join } from "@std/path";
import { Darkroom } from "../../mod.ts";

const here = fromFileUrl(new URL(".", import.meta.url));
const uploads = join(here, "uploads");
await ensureDir(uploads);

const darkroom = new Darkroom(join(here, "..", "site"), {
  entries: "index.html",
  dev: true,
});

// Files that arrive while the app runs are no assets, so they come from disk.
Deno.serve(async (request) =>
  await darkroom.respond(request) ??
    serveDir(request, { fsRoot: uploads, urlRoot: "uploads", quiet: true })
);
