import * as fs from "node:fs";
import { join } from "node:path";
import { run, start } from "../tests/support/programs.ts";
import { folder, ROOT } from "../tests/support/site.ts";
import { compare, program, report, RUNTIMES } from "./support.ts";

export async function serve(): Promise<void> {
  console.log("A 30 KB stylesheet, to wrk on loopback");
  const css = fs.readFileSync(
    join(ROOT, "node_modules/bootstrap/dist/css/bootstrap-grid.css"),
    "utf8",
  );
  using root = folder({
    "a.css": css.slice(0, css.lastIndexOf("}", 30_000) + 1),
  });
  for (const [name, runtime] of Object.entries(RUNTIMES)) {
    await using servers = new AsyncDisposableStack();
    const measures: Record<string, () => Promise<number>> = {};
    for (const kind of ["bare", "hono", "darkroom"]) {
      const server = servers.use(
        start([...runtime, program("server.ts"), root.dir, kind]),
      );
      const [, url] = await server.printed(/(http:\S+)\n/);
      measures[kind] = async () => {
        const output = await run(["wrk", "-t1", "-c32", "-d2s", url]);
        if (/Non-2xx|Socket errors/.test(output)) throw new Error(output);
        return Number(/Requests\/sec: +(\S+)/.exec(output)![1]);
      };
    }
    const { bare: base, hono, darkroom } = await compare(7, measures);
    report(`A bare handler on ${name}`, base!, { unit: "/s" });
    report(`Hono's serveStatic on ${name}`, hono!, { unit: "/s", base });
    report(`Darkroom on ${name}`, darkroom!, {
      unit: "/s",
      base,
      bar: ["≥", 0.85],
    });
  }
}
