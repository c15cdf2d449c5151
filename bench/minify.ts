import { brotliCompressSync } from "node:zlib";
import { folder } from "../tests/support/site.ts";
import { STYLESHEETS } from "../tests/support/stylesheets.ts";
import { compare, program, report, resultOf, RUNTIMES } from "./support.ts";

export async function minify(): Promise<void> {
  for (const [name, css] of Object.entries(STYLESHEETS)) {
    console.log(`Minifying ${name} in a fresh process`);
    using root = folder({ "assets/sheet.css": css });
    const isBar = name === "Bootstrap";

    for (const [runtimeName, runtime] of Object.entries(RUNTIMES)) {
      const time = (minifier: string) => () =>
        resultOf([
          ...runtime,
          program("minify.ts"),
          root.path("assets"),
          minifier,
          root.path(minifier),
        ]);
      const { own, lightning } = await compare(9, {
        own: time("own"),
        lightning: time("lightning"),
      });
      report(`Lightning CSS on ${runtimeName}`, lightning!);
      report(`Darkroom on ${runtimeName}`, own!, {
        base: lightning!,
        ...isBar && { bar: ["≤", 1] },
      });
    }

    const sizeOf = (file: string) => brotliCompressSync(root.read(file)).length;
    const base = sizeOf("lightning");
    report("Lightning CSS, after brotli", base, { unit: "B" });
    report("Darkroom, after brotli", sizeOf("own"), {
      unit: "B",
      base,
      ...isBar && { bar: ["≤", 1.02] },
    });
  }
}
