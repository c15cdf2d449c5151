import { join } from "node:path";
import process from "node:process";
import { run } from "../tests/support/programs.ts";
import { ROOT } from "../tests/support/site.ts";
import {
  compare,
  median,
  program,
  report,
  resultOf,
  RUNTIMES,
  tenThrees,
  timeOf,
} from "./support.ts";

/** Runs a command, and prints its peak memory in kB as its last line. */
const PEAK = [
  "python3",
  "-c",
  "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], check=True); print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)",
];

export async function cold(): Promise<void> {
  console.log(
    "A cold iife bundle of ten copies of three.js, in a fresh process",
  );
  using root = tenThrees();
  const esbuild = join(
    ROOT,
    `node_modules/@esbuild/${process.platform}-${process.arch}/bin/esbuild`,
  );
  const commands = {
    "esbuild": [
      esbuild,
      root.path("entry.js"),
      "--bundle",
      "--outfile=/dev/null",
    ],
    "Rolldown": [...RUNTIMES.Bun, program("rolldown.ts"), root.dir],
    "Darkroom on Deno": [...RUNTIMES.Deno, program("cold.ts"), root.dir],
    "Darkroom on Bun": [...RUNTIMES.Bun, program("cold.ts"), root.dir],
  };
  const times = await compare(
    9,
    Object.fromEntries(
      Object.entries(commands).map((
        [name, command],
      ) => [name, () => timeOf(() => run(command))]),
    ),
  );
  const base = Math.min(times.esbuild!, times.Rolldown!);
  for (const [name, time] of Object.entries(times)) {
    report(
      name,
      time,
      name.startsWith("Darkroom") ? { base, bar: ["≤", 1] } : {},
    );
  }
  for (const [name, command] of Object.entries(commands)) {
    report(
      `${name}, peak memory`,
      await resultOf([...PEAK, ...command]) / 1000,
      { unit: "MB" },
    );
  }
}

export async function rebuild(): Promise<void> {
  console.log("The same bundle, after one file changes");
  using root = tenThrees();
  const timeFor = async (runtime: string[], tool: string): Promise<number> =>
    median(await resultOf([...runtime, program("rebuild.ts"), root.dir, tool]));
  const base = await timeFor(RUNTIMES.Bun, "esbuild");
  report("esbuild's rebuild()", base);
  for (const [name, runtime] of Object.entries(RUNTIMES)) {
    report(`process() on ${name}`, await timeFor(runtime, "darkroom"), {
      base,
      bar: ["≤", 0.2],
    });
    report(`process() on ${name}, under dev`, await timeFor(runtime, "dev"), {
      base,
      bar: ["≤", 0.1],
    });
  }
}
