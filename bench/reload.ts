import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { chromium } from "playwright-core";
import { CHROMIUM } from "../tests/support/browser.ts";
import { findProgram, start } from "../tests/support/programs.ts";
import { folder, ROOT } from "../tests/support/site.ts";
import { compare, program, report, RUNTIMES } from "./support.ts";

/** Runs in the page: the time at which the heading has that `order`. */
function whenOrderIs(order: number): Promise<number> {
  return new Promise((resolve) => {
    const timer = setInterval(() => {
      if (
        getComputedStyle(document.querySelector("h1")!).order !== String(order)
      ) return;
      clearInterval(timer);
      resolve(Date.now());
    }, 1);
  });
}

export async function reload(): Promise<void> {
  console.log(
    "From saving an imported stylesheet of the example site to the new style in Chromium",
  );
  await using cleanUp = new AsyncDisposableStack();
  const browser = cleanUp.use(
    await chromium.launch({ executablePath: findProgram(CHROMIUM) }),
  );
  const measures: Record<string, () => Promise<number>> = {};
  for (const [name, runtime] of Object.entries(RUNTIMES)) {
    for (const tool of ["Vite", "Darkroom"]) {
      const root = cleanUp.use(folder());
      fs.cpSync(join(ROOT, "examples/site"), root.dir, { recursive: true });
      const server = cleanUp.use(
        start([
          ...runtime,
          program("dev_server.ts"),
          root.dir,
          tool.toLowerCase(),
        ]),
      );
      const page = await browser.newPage();
      await page.goto((await server.printed(/(http:\S+)\n/))[1]);
      const css = root.read("css/print.css");
      let order = 0;
      measures[`${tool} on ${name}`] = async () => {
        const seen = page.evaluate(whenOrderIs, ++order);
        await setTimeout(200);
        const savedAt = Date.now();
        root.write({ "css/print.css": `${css}h1 { order: ${order} }` });
        return await seen - savedAt;
      };
    }
  }
  const times = await compare(21, measures);
  const base = Math.min(times["Vite on Deno"]!, times["Vite on Bun"]!);
  for (const [name, time] of Object.entries(times)) {
    report(
      name,
      time,
      name.startsWith("Darkroom") ? { base, bar: ["≤", 1] } : {},
    );
  }
}
