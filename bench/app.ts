import * as fs from "node:fs";
import { join } from "node:path";
import { run } from "../tests/support/programs.ts";
import { ROOT } from "../tests/support/site.ts";
import { reactApp } from "./react_app.ts";
import { compare, report, RUNTIMES, timeOf } from "./support.ts";

export async function app(): Promise<void> {
  console.log(
    "A React app of 1,000 components, each with a stylesheet, built and written by a fresh process",
  );
  using root = reactApp(1000);
  const vite = [join(ROOT, "node_modules/vite/bin/vite.js"), "build"];
  const darkroom = [
    join(ROOT, "cli.ts"),
    "build",
    ".",
    "--minify",
    "--out",
    "dist",
  ];
  const commands = {
    "Vite on Node": ["node", ...vite],
    "Vite on Bun": [...RUNTIMES.Bun, ...vite],
    "Darkroom on Deno": [...RUNTIMES.Deno, ...darkroom],
    "Darkroom on Bun": [...RUNTIMES.Bun, ...darkroom],
  };

  const outputs: Record<string, { bytes: number; tags: number }> = {};
  const measures = Object.entries(commands).map(([name, command]) => [
    name,
    async () => {
      fs.rmSync(root.path("dist"), { recursive: true, force: true });
      const time = await timeOf(() => run(command, { cwd: root.dir }));
      const loaded = root.list("dist")
        .filter((file) => /\.(?:js|css)$|^index\.html$/.test(file));
      outputs[name] = {
        bytes: loaded.map((file) => fs.statSync(root.path(`dist/${file}`)).size)
          .reduce((sum, size) => sum + size),
        tags: root.read("dist/index.html")
          .match(/<script|rel="(?:stylesheet|modulepreload)"/g)!.length,
      };
      return time;
    },
  ]);

  const times = await compare(9, Object.fromEntries(measures));
  const base = Math.min(times["Vite on Node"]!, times["Vite on Bun"]!);
  for (const [name, time] of Object.entries(times)) {
    report(
      name,
      time,
      name.startsWith("Darkroom") ? { base, bar: ["≤", 1] } : {},
    );
  }

  const [theirs, ours] = [
    outputs["Vite on Node"]!,
    outputs["Darkroom on Deno"]!,
  ];
  report("Vite's page, scripts and stylesheets", theirs.bytes / 1000, {
    unit: "kB",
  });
  report("Darkroom's", ours.bytes / 1000, {
    unit: "kB",
    base: theirs.bytes / 1000,
    bar: ["≤", 1.03],
  });
  report("Darkroom's tags", ours.tags, { unit: "", base: 1, bar: ["≤", 3] });
}
