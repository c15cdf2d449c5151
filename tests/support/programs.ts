import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { describe, it } from "node:test";
import { pathToFileURL } from "node:url";
import { IS_QUICK } from "./quick.ts";
import { eventually, IS_DENO, ROOT } from "./site.ts";

/** What a script in a temporary folder imports Darkroom from. */
export const MODULE = pathToFileURL(join(ROOT, "mod.ts")).href;

export const DENO = join(ROOT, "node_modules/.bin/deno");
export const BUN = join(ROOT, "node_modules/.bin/bun");
export const RUNTIMES = {
  deno: [DENO, "run", "--allow-all", "--config", join(ROOT, "deno.json")],
  bun: [BUN, "--no-install"],
};
export const THIS_RUNTIME = RUNTIMES[IS_DENO ? "deno" : "bun"];
export const OTHER_RUNTIME = RUNTIMES[IS_DENO ? "bun" : "deno"];

/** Starts a program; bind it with `await using` to have it ended. */
export function start(
  [command, ...args],
  { cwd = ROOT, env, stdin = "ignore" } = {},
) {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, NO_COLOR: "1", ...env },
    stdio: [stdin, "pipe", "pipe"],
  });
  const result = { stdout: "", stderr: "", code: undefined };
  child.stdout.on("data", (data) => result.stdout += data);
  child.stderr.on("data", (data) => result.stderr += data);
  const ended = once(child, "close").then(([code, signal]) => {
    result.code = code ?? signal;
    return result;
  });
  return {
    result,
    ended,
    pid: child.pid,
    kill: (signal) => child.kill(signal),
    /** The first match of `pattern` in what the program prints. */
    printed: (pattern) =>
      eventually(() => {
        const output = result.stdout + result.stderr;
        const match = pattern.exec(output);
        if (match || result.code === undefined) return match;
        throw new Error(`The program ended before ${pattern}:\n${output}`);
      }),
    async [Symbol.asyncDispose]() {
      if (result.code === undefined) child.kill("SIGKILL");
      await ended;
    },
  };
}

/** Runs a program that must succeed, and gives what it printed. */
export async function run(command, options) {
  const { code, stdout, stderr } = await start(command, options).ended;
  if (code !== 0) {
    throw new Error(`${command} gave ${code}:\n${stdout}${stderr}`);
  }
  return stdout;
}

/** The path of the first of `names` that is installed. */
export function findProgram(names) {
  const folders = [...process.env.PATH.split(delimiter), "/usr/sbin"];
  return names.filter(Boolean)
    .flatMap((name) => [name, ...folders.map((each) => join(each, name))])
    .find((path) => /[/\\]/.test(path) && existsSync(path));
}

/** A suite that needs an installed program. Only CI fails for want of it. */
export function describeWith(names, title, define) {
  // Bun leaves a skipped suite out of its report, but not a skipped test.
  if (IS_QUICK) return it.skip(title, () => {});
  const program = findProgram(names);
  if (program) return describe(title, () => define(program));
  const problem = `"${title}" needs ${
    names.find(Boolean)
  }, which is not installed`;
  if (process.env.CI) throw new Error(problem);
  console.warn(`\n!!! SKIPPED: ${problem}\n`);
  describe.skip(title, () => {});
}

/** Starts a program in a pseudo-terminal, which `script` gives it. */
export function startInTerminal(script, command, options) {
  const line = command.map((word) => `'${word.replaceAll("'", "'\\''")}'`);
  // With no input that stays open, a prompt would be answered by its end.
  return start([script, "-qefc", `exec ${line.join(" ")}`, "/dev/null"], {
    ...options,
    env: { ...options?.env, SHELL: "/bin/sh" },
    stdin: "pipe",
  });
}
