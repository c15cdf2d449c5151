// Deno's global cache, which holds packages outside any `node_modules`.
import { builtin } from "./builtins.ts";
import { readPackageJson } from "./files.ts";
import { importModule, resolveModule } from "./modules.ts";
import { absolutePath, dirname, foldersAbove, join } from "./paths.ts";
import { isGranted, mayRead, requirePermission } from "./permissions.ts";

interface Runtime {
  readonly env: { get(name: string): string | undefined };
}

const deno = (globalThis as { Deno?: Runtime }).Deno;

/** Whether this is Deno. */
export const IS_DENO: boolean = deno !== undefined;

/** The folder of the npm package that the app has installed for `range`. */
export function npmFolder(
  name: string,
  range: string | undefined,
): string | undefined {
  if (!deno) return undefined;

  const specifier = `npm:${name}${range ? `@${range}` : ""}/package.json`;
  try {
    // Where it is not installed, the specifier comes back as it is.
    const url = resolveModule(specifier);
    return url.startsWith("file:")
      ? packageRootOf(name, absolutePath(url))
      : undefined;
  } catch (error) {
    // A package that does not export the file is still named in the error.
    const [, manifest] = /"exports" in '(.+?)'(?: imported|$)/m
      .exec(String(error)) ?? [];
    return manifest && dirname(manifest);
  }
}

/** Whether `path` lies in Deno's cache, which has a folder for each version. */
export function isInDenoCache(path: string): boolean {
  return IS_DENO &&
    /[/\\]npm[/\\].+[/\\]\d+\.\d+\.\d+[^/\\]*(?:[/\\]|$)/.test(path);
}

/** The folder of the dependency `name` of a package in Deno's cache. */
export function dependencyFolder(
  name: string,
  from: string,
): string | undefined {
  if (!isInDenoCache(from)) return undefined;
  try {
    const importer = builtin("node:url").pathToFileURL(join(from, "_"));
    const manifest = builtin("node:module").findPackageJSON(name, importer);
    return manifest && dirname(manifest);
  } catch {
    return undefined;
  }
}

/** Makes Deno download an npm package without running it; throws on failure. */
export async function downloadNpm(
  name: string,
  range: string | undefined,
): Promise<void> {
  try {
    await importData(`npm:${name}@${range ?? "*"}/package.json`, "json");
  } catch (error) {
    // The import also fails for a package that does not export that file.
    if (npmFolder(name, range) === undefined) throw error;
  }
}

/** The registry that Deno takes `jsr:` packages from, with no trailing slash. */
export function jsrUrl(): string {
  const isReadable = isGranted({ name: "env", variable: "JSR_URL" });
  const configured = isReadable ? deno?.env.get("JSR_URL") : undefined;
  return (configured || "https://jsr.io").replace(/\/$/, "");
}

/** The content at `url`, through Deno's cache of modules. */
export async function importData(
  url: string,
  type: "json" | "text" | "bytes",
): Promise<unknown> {
  const { protocol, hostname, port } = new URL(url);
  if (protocol !== "npm:") {
    const defaultPort = protocol === "http:" ? 80 : 443;
    requirePermission({
      name: "import",
      host: `${hostname}:${port || defaultPort}`,
    });
  }
  return (await importModule(url, { with: { type } })).default;
}

/**
 * The folder of the package `name` that holds `file`, since `exports` may map
 * `package.json` to any file. The search stops at a folder that may not be
 * read.
 */
function packageRootOf(name: string, file: string): string | undefined {
  return foldersAbove(dirname(file))
    .find((folder) =>
      !mayRead(folder) || readPackageJson(folder)?.name === name
    );
}
