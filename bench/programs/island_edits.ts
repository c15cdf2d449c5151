// Edits and renders an island again and again, and prints the memory in use.
import * as fs from "node:fs";
import process from "node:process";
import { Darkroom } from "../../mod.ts";
import { median, timeOf } from "../support.ts";
import { memoryInUse } from "./memory_in_use.ts";

const dir = `${process.argv[2]}/assets`;
const darkroom = new Darkroom(dir, { islands: "islands", dev: true });
const file = `${dir}/islands/Table.js`;
const code = fs.readFileSync(file, "utf8");
const samples: Record<number, { live: number; resident: number }> = {};
const times = [];
for (let n = 1; n <= 1100; n++) {
  fs.writeFileSync(file, code.replace("prints", `edit-${n}`));
  times.push(
    await timeOf(async () => {
      await darkroom.respond(new Request("http://localhost/page"));
      const html = darkroom.island("islands/Table.js");
      if (!html.includes(`"edit-${n}"`)) {
        throw new Error(`Edit ${n} is missing`);
      }
    }),
  );
  if ([100, 600, 1100].includes(n)) samples[n] = await memoryInUse();
}
console.log(JSON.stringify({ samples, time: median(times) }));
process.exit();
