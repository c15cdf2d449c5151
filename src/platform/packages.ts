// What to tell a user whose project lacks a package, in this runtime's words.
import { IS_DENO } from "./deno.ts";
import { packageName } from "./imports.ts";
import { isGranted, isPermissionError } from "./permissions.ts";

const IS_BUN = "Bun" in globalThis;

/** What installs all that a project declares, on this runtime. */
export const INSTALL_COMMAND: string = `${
  IS_DENO ? "deno" : IS_BUN ? "bun" : "npm"
} install`;

/** What to do on this runtime when importing `specifier` threw `error`. */
export function installAdvice(specifier: string, error: unknown): string {
  if (isPermissionError(error)) {
    const read = isGranted({ name: "read" }) ? "" : " --allow-read";
    return `Run Deno with${read} --allow-ffi --allow-env --allow-sys`;
  }
  return `Install it: ${addCommand({ name: packageName(specifier) })}`;
}

/** What adds a package to a project, on this runtime. */
export function addCommand(
  { registry = "npm", name, range }: {
    registry?: "npm" | "jsr" | undefined;
    name: string;
    range?: string | undefined;
  },
): string {
  const wanted = range ? `${name}@${range}` : name;
  const quoted = (word: string) => /[\s<>|^*]/.test(word) ? `"${word}"` : word;
  if (IS_DENO) return `deno add ${quoted(`${registry}:${wanted}`)}`;
  if (registry === "jsr") {
    return `${IS_BUN ? "bunx" : "npx"} jsr add ${quoted(wanted)}`;
  }
  return `${IS_BUN ? "bun add" : "npm install"} ${quoted(wanted)}`;
}
