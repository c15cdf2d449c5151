// Loads the modules that are only known at run time: optional libraries, and a
// project's configs. `deno publish` warns that it cannot follow these calls, so
// they are all kept here (see `scripts/check_publish.ts`).
import { builtin } from "./builtins.ts";

/** `import()` of a specifier that is not known in advance. */
export function importModule(
  specifier: string,
  options?: ImportCallOptions,
): Promise<Record<string, unknown>> {
  return import(specifier, options);
}

/** The URL that `importModule` would load; may throw if there is none. */
export function resolveModule(specifier: string): string {
  return import.meta.resolve(specifier);
}

/** The `require` of a module at `file`. */
export function requireFrom(file: string): NodeJS.Require {
  return builtin("node:module").createRequire(file);
}

/** The exports of the module `file`, which runs again for each new `version`. */
export async function importVersion(
  file: string,
  { version, isCommonJs }: { version: string; isCommonJs: boolean },
): Promise<unknown> {
  if (isCommonJs) {
    const load = requireFrom(file);
    delete load.cache[load.resolve(file)];
    return load(file);
  }

  // Bun drops the query of a URL, and keeps that of a path.
  const location = "Bun" in globalThis
    ? file
    : builtin("node:url").pathToFileURL(file).href;
  return await importModule(`${location}?${version}`);
}
