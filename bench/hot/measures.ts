// The medians of some tools at one size of the app. The tools take turns.
import { compare, median, report } from "../support.ts";
import type { Browser } from "./chromium.ts";
import { type AppOptions, type DevApp, openApp } from "./dev_app.ts";
import { DARKROOMS, type Tool } from "./servers.ts";

type Apps = Map<Tool, DevApp>;

export interface Medians {
  times: Record<string, number>;
  /** For edits: the tools that lost the counter's state at least once. */
  lostState?: Set<Tool>;
}

/** From starting a process to the first render, with no other app open. */
export async function timeStarts(
  browser: Browser,
  tools: Tool[],
  { rounds = 3, ...options }: AppOptions & { rounds?: number },
): Promise<Medians> {
  // Not `compare`: a round that does not count would add half a minute.
  const samples = tools.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, tool] of tools.entries()) {
      await using app = await openApp(browser, tool, options);
      samples[index]!.push(app.startTime);
    }
  }
  const medians = tools.map((tool, index) => [tool, median(samples[index]!)]);
  return { times: Object.fromEntries(medians) };
}

/** An open app for each tool; bind them with `await using`. */
export async function openApps(
  browser: Browser,
  tools: Tool[],
  options: AppOptions,
) {
  await using cleanUp = new AsyncDisposableStack();
  const apps: Apps = new Map();
  for (const tool of tools) {
    apps.set(tool, cleanUp.use(await openApp(browser, tool, options)));
  }
  const opened = cleanUp.move();
  return Object.assign(apps, {
    [Symbol.asyncDispose]: () => opened.disposeAsync(),
  });
}

export async function timeEdits(
  apps: Apps,
  edit: "editComponent" | "editStylesheet" | "addClass" | "replaceClass",
  rounds = 15,
): Promise<Medians> {
  const lostState = new Set<Tool>();
  const measures = [...apps].map(([tool, app]) => [tool, async () => {
    const { time, kept } = await app[edit]();
    if (!kept) lostState.add(tool);
    return time;
  }]);
  const times = await compare(rounds, Object.fromEntries(measures));
  return { times, lostState };
}

export async function timeReloads(apps: Apps, rounds = 3): Promise<Medians> {
  const measures = [...apps].map(([tool, app]) => [tool, () => app.reload()]);
  return { times: await compare(rounds, Object.fromEntries(measures)) };
}

/** Prints each time beside Vite's; `bar` is Darkroom's most, as a share of that. */
export function print(
  title: string,
  { times, lostState }: Medians,
  bar?: number,
) {
  console.log(title);
  for (const tool of Object.keys(times) as Tool[]) {
    const state = lostState?.has(tool) ? "lost" : "kept";
    report(lostState ? `${tool}, state ${state}` : tool, times[tool]!, {
      base: times["Vite on Node"],
      bar: bar && DARKROOMS.includes(tool) ? ["≤", bar] : undefined,
    });
  }
}
