// The install commands to suggest for a missing package, for each runtime.
import { IS_DENO } from "./deno.ts";
import { packageName } from "./library_copies.ts";
import { isGranted, isPermissionError } from "./permissions.ts";

const IS_BUN = "Bun" in globalThis;

/** The command that installs all of a project's dependencies. */
export const INSTALL_COMMAND: string = `${packageManager()} install`;

/** What to do on this runtime when importing `specifier` threw `error`. */
export function installAdvice(specifier: string, error: unknown): string {
  if (isPermissionError(error)) {
    const read = isGranted({ name: "read" }) ? "" : " --allow-read";
    return `Run Deno with${read} --allow-ffi --allow-env --allow-sys`;
  }
  return `Install it: ${addCommand({ name: packageName(specifier) })}`;
}

/** The command that adds a package to a project, on this runtime. */
export function addCommand(
  { registry = "npm", name, range }: {
    registry?: "npm" | "jsr" | undefined;
    name: string;
    range?: string | undefined;
  },
): string {
  const wanted = range ? `${name}@${range}` : name;
  if (IS_DENO) return `deno add ${quoted(`${registry}:${wanted}`)}`;
  if (registry === "jsr") {
    return `${IS_BUN ? "bunx" : "npx"} jsr add ${quoted(wanted)}`;
  }
  return `${IS_BUN ? "bun add" : "npm install"} ${quoted(wanted)}`;
}

function packageManager(): string {
  if (IS_DENO) return "deno";
  return IS_BUN ? "bun" : "npm";
}

/** `word`, in quotes if a shell would misread it. */
function quoted(word: string): string {
  return /[\s<>|^*]/.test(word) ? `"${word}"` : word;
}
