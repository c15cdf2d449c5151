// Finds the optional libraries, and imports them.
import { builtin } from "./builtins.ts";
import { IS_DENO, npmFolder } from "./deno.ts";
import {
  absolutePath,
  dirname,
  foldersAbove,
  join,
  readPackageJson,
  realPath,
} from "./files.ts";
import { importModule, requireFrom, resolveModule } from "./modules.ts";
import { resolveExports } from "./package_exports.ts";
import { isGranted } from "./permissions.ts";

/** One place that a library may come from. */
export interface LibraryCopy {
  /** Its folder, if it is installed. Deno may install it on `load`. */
  folder(): string | undefined;
  load(): Promise<unknown>;
}

/**
 * Where to look for the library `specifier`, best first: where Darkroom's own
 * imports lead, in the app, and on Deno in the registry, for a known `version`.
 * If the folder `from` has a copy, no other will do.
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
  const copyIn = (app: string) => appCopy(app, { name, subpath });
  if (from !== undefined && copyIn(from).folder()) return [copyIn(from)];

  const copies = [importedCopy(specifier), copyIn(absolutePath("."))];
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

function importedCopy(specifier: string): LibraryCopy {
  function folder(): string | undefined {
    try {
      const file = absolutePath(new URL(resolveModule(specifier)));
      return foldersAbove(dirname(file))
        .find((each) => readPackageJson(each)?.name === packageName(specifier));
    } catch {
      return undefined;
    }
  }
  return { folder, load: () => importModule(specifier) };
}

/** A copy of Darkroom outside the app's folder does not see the app's packages. */
function appCopy(
  app: string,
  { name, subpath }: {
    name: string;
    subpath: string;
  },
): LibraryCopy {
  const folder = (): string | undefined =>
    foldersAbove(app).map((each) => join(each, "node_modules", name))
      .find(readPackageJson);

  async function load(): Promise<unknown> {
    const home = folder();
    // Searching any further would have Deno prompt.
    if (home === undefined && !isGranted({ name: "read" })) {
      throw new Error(`Cannot find "${name}" in the app`);
    }

    try {
      return requireFrom(join(app, "_"))(name + subpath);
    } catch (error) {
      if (home === undefined) throw error;
      // It may be for `import` only, which resolves from this file alone.
      const { exports, main = "index.js", type } = readPackageJson(home)!;
      const target = exports
        ? resolveExports(exports, `.${subpath}`, ["node", "import"])
        : type === "module" && (subpath || String(main));
      if (!target) throw error;
      const file = join(realPath(home), target);
      return await importModule(builtin("node:url").pathToFileURL(file).href);
    }
  }
  return { folder, load };
}
