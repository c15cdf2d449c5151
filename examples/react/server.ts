import process from "node:process";
import { Darkroom } from "../../mod.ts";
import { options } from "./options.ts";

const darkroom = new Darkroom(new URL("assets", import.meta.url), {
  ...options,
  dev: process.env.NODE_ENV !== "production",
});

// Both `deno serve -A` and `bun` serve a default export.
export default { fetch: darkroom.handler };
