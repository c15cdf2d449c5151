// Finds the optional libraries, and imports them.
import { builtin } from "./builtins.ts";
import { IS_DENO, npmFolder } from "./deno.ts";
import { readPackageJson, realPath } from "./files.ts";
import { importModule, requireFrom, resolveModule } from "./modules.ts";
import { resolveExports, type Target } from "./package_exports.ts";
import { absolutePath, dirname, foldersAbove, join } from "./paths.ts";
import { isGranted } from "./permissions.ts";

/** One place that a library may come from. */
export interface LibraryCopy {
  /** Its folder, if it is installed. Deno may install it on `load`. */
  folder(): string | undefined;
  load(): Promise<unknown>;
}

/**
 * The places to look for the library `specifier`, best first: Darkroom's own
 * dependencies, the app's, and on Deno the registry, if `version` is given.
 * If the folder `from` has a copy, that is the only one returned.
 */
export function copiesOf(
  specifier: string,
  { version, from }: {
    version?: string | undefined;
    from?: string | undefined;
  },
): LibraryCopy[] {
  const name = packageName(specifier);
  const subpath = specifier.slice(name.length);
  if (from !== undefined) {
    const nearby = appCopy(from, { name, subpath });
    if (nearby.folder()) return [nearby];
  }

  const copies = [
    importedCopy(specifier),
    appCopy(absolutePath("."), { name, subpath }),
  ];
  if (!IS_DENO || version === undefined) return copies;

  return [...copies, {
    folder: () => npmFolder(name, version),
    load: () => importModule(`npm:${name}@${version}${subpath}`),
  }];
}

/** The package that `specifier` names, without any subpath. */
export function packageName(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

/** The copy that an `import()` in Darkroom's own code finds. */
function importedCopy(specifier: string): LibraryCopy {
  function folder(): string | undefined {
    const name = packageName(specifier);
    try {
      const file = absolutePath(new URL(resolveModule(specifier)));
      return foldersAbove(dirname(file))
        .find((parent) => readPackageJson(parent)?.name === name);
    } catch {
      return undefined;
    }
  }
  return { folder, load: () => importModule(specifier) };
}

/**
 * The copy that the folder `app` finds. Darkroom's own imports miss it when
 * Darkroom is installed outside that folder.
 */
function appCopy(
  app: string,
  { name, subpath }: { name: string; subpath: string },
): LibraryCopy {
  const folder = (): string | undefined =>
    foldersAbove(app).map((parent) => join(parent, "node_modules", name))
      .find(readPackageJson);

  async function load(): Promise<unknown> {
    const home = folder();
    // Searching any further would make Deno prompt for permission.
    if (home === undefined && !isGranted({ name: "read" })) {
      throw new Error(`Cannot find "${name}" in the app`);
    }

    try {
      return requireFrom(join(app, "_"))(name + subpath);
    } catch (error) {
      if (home === undefined) throw error;
      // It may be an ES module only. `import()` cannot resolve a name from the
      // app's folder, so it is given the file.
      const target = moduleEntryOf(home, subpath);
      if (!target) throw error;
      const file = join(realPath(home), target);
      return await importModule(builtin("node:url").pathToFileURL(file).href);
    }
  }
  return { folder, load };
}

/** The file that `import` loads for `subpath` of the package in `folder`. */
function moduleEntryOf(folder: string, subpath: string): Target {
  const { exports, main = "index.js", type } = readPackageJson(folder)!;
  if (exports) {
    return resolveExports(exports, `.${subpath}`, ["node", "import"]);
  }
  if (type !== "module") return undefined;
  return subpath || String(main);
}
