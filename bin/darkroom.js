#!/usr/bin/env node
// npx and bunx start this with Node, so it hands over to Bun or Deno.
import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { fileURLToPath } from "node:url";

async function handOver() {
  const args = [fileURLToPath(import.meta.url), ...process.argv.slice(2)];
  for (const [runtime, ...flags] of [["bun"], ["deno", "run", "-A"]]) {
    const child = spawn(runtime, [...flags, ...args], { stdio: "inherit" });
    process.on("SIGTERM", () => child.kill());
    try {
      return (await once(child, "exit"))[0] ?? 1;
    } catch (error) {
      if (error.code !== "ENOENT") throw error;
    }
  }
  console.error("error: Darkroom needs Deno or Bun, and neither is installed");
  return 1;
}

if ("Bun" in globalThis) await import("../cli.ts");
else if ("Deno" in globalThis) await import("../deno_entry/cli.js");
else process.exitCode = await handOver();
