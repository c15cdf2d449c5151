// Builds a folder, and prints the time and memory that took.
import process from "node:process";
import { setTimeout } from "node:timers/promises";
import { Darkroom } from "../../mod.ts";

const [dir, options] = process.argv.slice(2) as [string, string];
const darkroom = new Darkroom(dir, JSON.parse(options));
const [before, start] = [process.memoryUsage().rss, performance.now()];
await darkroom.processOrThrow();
const time = performance.now() - start;
const memory = (process.memoryUsage().rss - before) / 1e6;

// Watchers are set up just after a build.
await setTimeout(500);
const times = [];
for (let n = 0; n < 101; n++) {
  const sent = performance.now();
  await (await darkroom.handler(new Request("http://x/0.css"))).text();
  times.push(performance.now() - sent);
}
console.log(
  JSON.stringify({ time, memory, request: times.sort((a, b) => a - b)[50] }),
);
process.exit();
