// Windows and macOS, as far as they can be played on Linux. Each has a process
// of its own, whose disk is replaced before Darkroom is imported.
import assert from "node:assert/strict";
import { join } from "node:path";
import { describe } from "node:test";
import { run, THIS_RUNTIME } from "../support/programs.ts";
import { slowTest } from "../support/quick.ts";
import { folder, ROOT } from "../support/site.ts";
import { casesFor } from "./simulated/cases.ts";
import { SYSTEMS } from "./simulated/disk.ts";

const MAIN = join(ROOT, "tests/platform/simulated/main.ts");

async function outcomesOn(system) {
  using disk = folder();
  const printed = await run([...THIS_RUNTIME, MAIN, system], { cwd: disk.dir });
  return JSON.parse(printed.trim().split("\n").at(-1));
}

for (const system of Object.keys(SYSTEMS)) {
  describe(`Darkroom on a simulated ${system}`, () => {
    let outcomes;
    for (const title of Object.keys(casesFor(system))) {
      slowTest(title, async () => {
        outcomes ??= outcomesOn(system);
        assert.equal((await outcomes)[title], "passed");
      });
    }
  });
}
