// Runs a project's own modules on the server: its configs and their plugins.
import { builtin } from "./builtins.ts";

/** The exports of the module `file`, which runs again for each new `version`. */
export async function importVersion(
  file: string,
  { version, isCommonJs }: { version: string; isCommonJs: boolean },
): Promise<unknown> {
  const require = builtin("node:module").createRequire(file);
  if (isCommonJs) {
    delete require.cache[require.resolve(file)];
    return require(file);
  }

  // Bun drops the query of a URL, and keeps that of a path.
  const location = "Bun" in globalThis
    ? file
    : builtin("node:url").pathToFileURL(file).href;
  return await import(`${location}?${version}`);
}
