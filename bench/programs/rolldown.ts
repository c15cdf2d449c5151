import process from "node:process";
import { build } from "rolldown";

await build({
  input: `${process.argv[2]}/entry.js`,
  write: false,
  output: { format: "iife" },
});
