// What the benchmarks share.
import * as fs from "node:fs";
import { join } from "node:path";
import { BUN, DENO, run } from "../tests/support/programs.ts";
import { folder, ROOT } from "../tests/support/site.ts";

/** The commands that start a program on each runtime. */
export const RUNTIMES = { Deno: [DENO, "run", "--allow-all"], Bun: [BUN] };

/** The same commands, for a program that collects garbage to measure memory. */
export const COLLECTING_RUNTIMES = {
  ...RUNTIMES,
  Deno: [...RUNTIMES.Deno, "--v8-flags=--expose-gc"],
};

/** The path of a program in `bench/programs`. */
export function program(name: string): string {
  return join(ROOT, "bench/programs", name);
}

/** Runs a program, and gives the JSON on its last line. */
export async function resultOf(command: string[]) {
  return JSON.parse((await run(command)).trim().split("\n").at(-1)!);
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

/** The median of each measure. They take turns, so that noise hits all alike. */
export async function compare(
  rounds: number,
  measures: Record<string, () => Promise<number>>,
): Promise<Record<string, number>> {
  const samples = Object.keys(measures).map((): number[] => []);
  // The first round fills caches, and does not count.
  for (let round = 0; round <= rounds; round++) {
    for (const [index, measure] of Object.values(measures).entries()) {
      samples[index]!.push(await measure());
    }
  }
  return Object.fromEntries(
    Object.keys(measures).map((
      name,
      index,
    ) => [name, median(samples[index]!.slice(1))]),
  );
}

/** The milliseconds that `action` takes. */
export async function timeOf(action: () => unknown): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** Prints a figure; with `base`, its ratio; with `bar`, whether that holds. */
export function report(
  name: string,
  value: number,
  { unit = "ms", base, bar }: {
    unit?: string;
    base?: number;
    bar?: ["≤" | "≥", number];
  } = {},
): void {
  const ratio = base === undefined ? undefined : value / base;
  const holds = bar && (bar[0] === "≤" ? ratio! <= bar[1] : ratio! >= bar[1]);
  console.log(
    [
      `  ${name.padEnd(46)}`,
      `${value.toFixed(Math.abs(value) < 10 ? 1 : 0).padStart(7)} ${
        unit.padEnd(3)
      }`,
      ratio?.toFixed(2).padStart(6) ?? "",
      bar ? `${bar.join(" ")}  ${holds ? "ok" : "MISSED"}` : "",
    ].join("  ").trimEnd(),
  );
}

/** A folder with ten copies of three.js's sources, and `entry.js`. */
export function tenThrees() {
  const copies = Array.from({ length: 10 }, (_, n) => `copy${n}`);
  const root = folder({
    "entry.js": copies.map((name) =>
      `import * as ${name} from "./${name}/Three.js"; globalThis.${name} = ${name};`
    ).join("\n"),
  });
  for (const name of copies) {
    fs.cpSync(join(ROOT, "node_modules/three/src"), root.path(name), {
      recursive: true,
    });
  }
  return root;
}
