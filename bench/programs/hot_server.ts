// Serves the working folder under `dev`, and the memory in use at `/~memory`.
import process from "node:process";
import { Darkroom } from "../../mod.ts";
import { serve } from "../../tests/support/server.ts";
import { memoryInUse } from "./memory_in_use.ts";

const darkroom = new Darkroom(process.cwd(), { dev: true });
const { origin } = serve((request: Request) =>
  request.url.endsWith("/~memory")
    ? memoryInUse().then((memory) => Response.json(memory))
    : darkroom.handler(request)
);
console.log(`${origin}/`);
