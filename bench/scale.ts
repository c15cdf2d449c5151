import { range } from "../tests/support/random.ts";
import { folder } from "../tests/support/site.ts";
import {
  COLLECTING_RUNTIMES,
  program,
  report,
  resultOf,
  RUNTIMES,
  tenThrees,
} from "./support.ts";

type Case = [
  usual: number,
  options: object,
  write: (size: number) => string[][],
];

const assets = (size: number) =>
  range(size).map((
    n,
  ) => [n ? `${n % 200}/${n}.css` : "0.css", `.n${n} { top: 0 }`.repeat(50)]);
const chain = (
  size: number,
  extension: string,
  line: (next: string) => string,
) =>
  range(size + 1).map((
    n,
  ) => [`${n}.${extension}`, n < size ? line(`./${n + 1}.${extension}`) : ""]);

const CASES: Record<string, Case> = {
  "assets": [2000, {}, assets],
  "imports in a chain": [
    1000,
    { javascript: "iife", entries: "0.js" },
    (size) =>
      chain(size, "js", (next) => `import "${next}"; export const a = 1`),
  ],
  "CSS diamonds": [
    100,
    { entries: "0.css" },
    (size) =>
      chain(
        size,
        "css",
        (next) => `@import "${next}"; @import "${next}"; p { top: 0 }`,
      ),
  ],
  "MB on one line": [
    2,
    { javascript: "iife" },
    (size) => [["0.js", "a.b(c,[1,`d`]/2,{e});".repeat(size * 47_620)]],
  ],
};

export async function scale(): Promise<void> {
  console.log(
    "At the usual size and at ten times that; linear is a ratio of 10 or less",
  );
  for (const [name, runtime] of Object.entries(RUNTIMES)) {
    const measure = async (files: string[][], options: object) => {
      using root = folder(Object.fromEntries(files));
      return await resultOf([
        ...runtime,
        program("scale.ts"),
        root.dir,
        JSON.stringify(options),
      ]);
    };
    for (const [what, [usual, options, write]] of Object.entries(CASES)) {
      const [small, large] = [
        await measure(write(usual), options),
        await measure(write(usual * 10), options),
      ];
      report(`${usual * 10} ${what} on ${name}`, large.time, {
        base: small.time,
        bar: ["≤", 10],
      });
      report("  memory added", large.memory, {
        unit: "MB",
        base: small.memory,
      });
    }
    const [small, large] = [
      await measure(assets(200), { dev: true }),
      await measure(assets(20_000), { dev: true }),
    ];
    report("A request under dev, 20000 assets against 200", large.request, {
      base: small.request,
      bar: ["≤", 1.5],
    });
  }
}

export async function memory(): Promise<void> {
  console.log(
    "Memory over 1,000 rebuilds of one copy of three.js (1.4 MB), under dev",
  );
  using root = tenThrees();
  for (const [name, runtime] of Object.entries(COLLECTING_RUNTIMES)) {
    const samples = await resultOf([
      ...runtime,
      program("memory.ts"),
      root.path("copy0"),
    ]);
    for (const n of Object.keys(samples)) {
      const bar = n === "1000" &&
        { base: samples[100].live, bar: ["≤", 1.1] as ["≤", number] };
      report(`Live after ${n} on ${name}`, samples[n].live, {
        unit: "MB",
        ...bar,
      });
    }
    report("  resident after 1000, against 500", samples[1000].resident, {
      unit: "MB",
      base: samples[500].resident,
    });
  }
}
