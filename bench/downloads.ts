import { filmSite, MB, memoryOfDownloads } from "../tests/support/downloads.ts";
import { report, RUNTIMES } from "./support.ts";

export async function downloads(): Promise<void> {
  console.log("Five slow downloads of a 200 MB film");
  using root = await filmSite();
  for (const [name, runtime] of Object.entries(RUNTIMES)) {
    for (const source of ["sources", "dump"]) {
      const { idle, added } = await memoryOfDownloads(runtime, root, source);
      report(`Starting from the ${source} on ${name}`, idle / MB, {
        unit: "MB",
      });
      report("  the downloads add", added / MB, {
        unit: "MB",
        base: 50,
        bar: ["≤", 1],
      });
    }
  }
}
