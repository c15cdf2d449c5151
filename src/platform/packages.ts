import { decodeText } from "../text/bytes.ts";
import { builtin } from "./builtins.ts";
import { absolutePath, dirname, join, readFile } from "./files.ts";

const IS_DENO = "Deno" in globalThis;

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

/** The `package.json` in `folder`, if there is one that can be read. */
export function readPackageJson(
  folder: string,
): Record<string, unknown> | undefined {
  try {
    return JSON.parse(decodeText(readFile(join(folder, "package.json"))));
  } catch {
    return undefined;
  }
}

/** What to do on this runtime when importing `specifier` threw `error`. */
export function installAdvice(specifier: string, error: unknown): string {
  if (isPermissionError(error)) {
    return "Run Deno with --allow-ffi --allow-env --allow-sys";
  }
  return `Install it: ${installCommand(packageName(specifier))}`;
}

/** What to do on this runtime when assets import a package that is not there. */
export function packageAdvice(name: string): string {
  const layout = IS_DENO ? ', with "nodeModulesDir": "auto" in deno.json' : "";
  return `If it is an npm package, install it: ${
    installCommand(name)
  }${layout}`;
}

function installCommand(name: string): string {
  return IS_DENO ? `deno add npm:${name}` : `bun add ${name}`;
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
