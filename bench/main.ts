// Runs Darkroom beside its peers: all benchmarks, or those that are named.
import process from "node:process";
import { app } from "./app.ts";
import { cold, rebuild } from "./bundle.ts";
import { downloads } from "./downloads.ts";
import { footprint } from "./footprint.ts";
import { growth } from "./growth.ts";
import { hot } from "./hot.ts";
import { islands } from "./islands.ts";
import { minify } from "./minify.ts";
import { reload } from "./reload.ts";
import { memory, scale } from "./scale.ts";
import { serve } from "./serve.ts";
import { startup } from "./startup.ts";
import { tailwind } from "./tailwind.ts";
import { updates } from "./updates.ts";

const all = {
  app,
  cold,
  rebuild,
  serve,
  downloads,
  startup,
  reload,
  hot,
  tailwind,
  updates,
  islands,
  scale,
  growth,
  footprint,
  memory,
  minify,
};
const names = process.argv.slice(2);
const unknown = names.find((name) => !Object.hasOwn(all, name));
if (unknown) {
  throw new Error(
    `No benchmark is called "${unknown}": there are ${
      Object.keys(all).join(", ")
    }`,
  );
}
for (const [name, benchmark] of Object.entries(all)) {
  if (names.length === 0 || names.includes(name)) await benchmark();
}
