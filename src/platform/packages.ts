import { builtin } from "./builtins.ts";
import { IS_DENO } from "./deno.ts";
import { absolutePath, dirname, join, readPackageJson } from "./files.ts";

/** What installs all that a project declares, on this runtime. */
export const INSTALL_COMMAND: string = IS_DENO ? "deno install" : "bun install";

/**
 * Imports an npm package that the user's project declares. Failing that, Deno
 * can fetch a known `version` of it with no set-up.
 */
export async function importPackage(
  specifier: string,
  version: string | undefined,
): Promise<unknown> {
  try {
    return await import(specifier);
  } catch (error) {
    if (isPermissionError(error)) throw error;
    const fromApp = requireFromApp(specifier);
    if (fromApp) return fromApp;
    if (!IS_DENO || version === undefined) throw error;
    const name = packageName(specifier);
    const pinned = `npm:${name}@${version}${specifier.slice(name.length)}`;
    return await import(pinned).catch((fallbackError: unknown) => {
      throw isPermissionError(fallbackError) ? fallbackError : error;
    });
  }
}

/** The version of the package that `import` would find, without loading it. */
export function installedVersion(specifier: string): string | undefined {
  const name = packageName(specifier);
  let folder: string;
  try {
    folder = absolutePath(new URL(import.meta.resolve(specifier)));
  } catch {
    return undefined;
  }
  while (folder !== (folder = dirname(folder))) {
    const manifest = readPackageJson(folder);
    if (manifest?.name === name) return manifest.version as string;
  }
  return undefined;
}

/** What to do on this runtime when importing `specifier` threw `error`. */
export function installAdvice(specifier: string, error: unknown): string {
  if (isPermissionError(error)) {
    return "Run Deno with --allow-ffi --allow-env --allow-sys";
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
  return `${registry === "jsr" ? "bunx jsr" : "bun"} add ${quoted(wanted)}`;
}

/** A copy of Darkroom outside the app's folder does not see the app's packages. */
function requireFromApp(specifier: string): unknown {
  const base = join(absolutePath("."), "package.json");
  try {
    return builtin("node:module").createRequire(base)(specifier);
  } catch {
    return undefined;
  }
}

function packageName(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

/** Whether Deno refused something for want of a flag. */
export function isPermissionError(error: unknown): boolean {
  return error instanceof Error &&
    (error.name === "NotCapable" ||
      /^(?:NotCapable: )?Requires \w+ access/.test(error.message) ||
      isPermissionError(error.cause));
}
