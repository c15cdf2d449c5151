// Runs the cases for the system in its argument, and prints how each went.
import process from "node:process";
import { SimulatedDisk } from "./disk.ts";
import { simulate } from "./runtime.ts";

const [system] = process.argv.slice(2);
const disk = new SimulatedDisk(system, process.cwd());
await simulate(disk);

const { App } = await import("./app.ts");
const { casesFor } = await import("./cases.ts");
const outcomes = {};
for (const [title, test] of Object.entries(casesFor(system))) {
  outcomes[title] = await test(new App(disk))
    .then(() => "passed", (error) => `${error}\n${error.stack}`);
}
console.log(`\n${JSON.stringify(outcomes)}`);
