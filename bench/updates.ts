import { type Browser, launch } from "./hot/chromium.ts";
import { openApp } from "./hot/dev_app.ts";
import { DARKROOMS, type Tool } from "./hot/servers.ts";
import { report } from "./support.ts";

/** The live MB of Darkroom's server and of its page after each of `counts` edits. */
export async function memoryOverUpdates(
  browser: Browser,
  tool: Tool,
  counts: number[],
) {
  await using app = await openApp(browser, tool, { components: 100 });
  const samples = [];
  let keptState = true;
  for (let count = 1; count <= counts.at(-1)!; count++) {
    const { kept } = await app.editComponent(0);
    keptState &&= kept;
    if (!counts.includes(count)) continue;
    const { live } = await (await fetch(`${app.url}~memory`)).json();
    samples.push({ count, server: live, page: await app.page.heap() });
  }
  return { samples, keptState };
}

export async function updates(counts = [100, 500, 1100]): Promise<void> {
  console.log("Live memory over hot updates of one component among 100");
  await using browser = await launch();
  for (const tool of DARKROOMS) {
    const { samples, keptState } = await memoryOverUpdates(
      browser,
      tool,
      counts,
    );
    const [first, last] = [samples[0]!, samples.at(-1)!];
    const span = last.count - first.count;
    for (const side of ["server", "page"] as const) {
      for (const sample of samples) {
        report(`${tool}, ${side} after ${sample.count}`, sample[side], {
          unit: "MB",
        });
      }
      report(
        `  growth per update, over the last ${span}`,
        (last[side] - first[side]) * 1000 / span,
        { unit: "kB" },
      );
    }
    // A page that reloads starts afresh, which would hide any growth.
    if (!keptState) console.log("  The page lost its state: not all were hot");
  }
}
