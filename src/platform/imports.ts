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
import { isGranted } from "./permissions.ts";

/** One place that a library may come from. */
export interface LibraryCopy {
  /** Its folder, if it is installed. Deno may install it on `load`. */
  folder(): string | undefined;
  load(): Promise<unknown>;
}

/** The file that a package's `exports` gives an `import` of a subpath. */
export type ExportsReader = (
  exports: unknown,
  subpath: string,
) => string | null | undefined;

/**
 * Where to look for the library `specifier`, best first: where Darkroom's own
 * imports lead, in the app, and on Deno in the registry, for a known `version`.
 * If the folder `from` has a copy, no other will do.
 */
export function copiesOf(
  specifier: string,
  { version, from, readExports }: {
    version: string | undefined;
    from: string | undefined;
    readExports: ExportsReader;
  },
): LibraryCopy[] {
  const name = packageName(specifier);
  const subpath = specifier.slice(name.length);
  const copyIn = (app: string) => appCopy(app, { name, subpath, readExports });
  if (from !== undefined && copyIn(from).folder()) return [copyIn(from)];

  const copies = [importedCopy(specifier), copyIn(absolutePath("."))];
  if (!IS_DENO || version === undefined) return copies;

  return [...copies, {
    folder: () => npmFolder(name, version),
    load: () => import(`npm:${name}@${version}${subpath}`),
  }];
}

/** The package that `specifier` names, without any subpath. */
export function packageName(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

function importedCopy(specifier: string): LibraryCopy {
  function folder(): string | undefined {
    try {
      const file = absolutePath(new URL(import.meta.resolve(specifier)));
      return foldersAbove(dirname(file))
        .find((each) => readPackageJson(each)?.name === packageName(specifier));
    } catch {
      return undefined;
    }
  }
  return { folder, load: () => import(specifier) };
}

/** A copy of Darkroom outside the app's folder does not see the app's packages. */
function appCopy(
  app: string,
  { name, subpath, readExports }: {
    name: string;
    subpath: string;
    readExports: ExportsReader;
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

    const require = builtin("node:module").createRequire(join(app, "_"));
    try {
      return require(name + subpath);
    } catch (error) {
      if (home === undefined) throw error;
      // It may be for `import` only, which resolves from this file alone.
      const { exports, main = "index.js", type } = readPackageJson(home)!;
      const target = exports
        ? readExports(exports, `.${subpath}`)
        : type === "module" && (subpath || String(main));
      if (!target) throw error;
      const file = join(realPath(home), target);
      return await import(builtin("node:url").pathToFileURL(file).href);
    }
  }
  return { folder, load };
}
