// The development servers that are compared, each with its default settings.
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { start } from "../../tests/support/programs.ts";
import { ROOT } from "../../tests/support/site.ts";
import { program, RUNTIMES } from "../support.ts";

const COMMANDS = {
  "Vite on Node": [
    "node",
    join(ROOT, "node_modules/vite/bin/vite.js"),
    "--host=127.0.0.1",
    "--port=0",
  ],
  "Bun's own server": [
    ...RUNTIMES.Bun,
    "index.html",
    "--host=127.0.0.1",
    "--port=0",
  ],
  "Darkroom on Deno": [
    ...RUNTIMES.Deno,
    "--v8-flags=--expose-gc",
    program("hot_server.ts"),
  ],
  "Darkroom on Bun": [...RUNTIMES.Bun, program("hot_server.ts")],
};

export type Tool = keyof typeof COMMANDS;
export const TOOLS = Object.keys(COMMANDS) as Tool[];
export const DARKROOMS = TOOLS.filter((tool) => tool.startsWith("Darkroom"));

/** Starts a tool in `dir`; bind it with `await using`. */
export function startServer(tool: Tool, dir: string) {
  const server = start(COMMANDS[tool], { cwd: dir });
  return {
    ...server,
    async url(): Promise<string> {
      // `printed` looks every 20 ms, which would show in the time to start.
      const { result } = server;
      const pattern = /http:\/\/127\.0\.0\.1:\d+\//;
      while (result.code === undefined && !pattern.test(result.stdout)) {
        await setTimeout(2);
      }
      return (await server.printed(pattern))[0];
    },
  };
}
