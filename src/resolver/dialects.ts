// Everything in which resolving an import differs from one language to another.
import type { ImportKind, ImportRequest } from "./resolution.ts";

/** The rules of one kind of import. */
export interface Dialect {
  /** Sets of export conditions, tried in order until one finds a file. */
  readonly conditions: readonly (readonly string[])[];
  /** The fields of `package.json` that name a main file, best first. */
  readonly mainFields: readonly string[];
  /** A stylesheet's import may name a file that `exports` does not list. */
  readonly isStylesheet: boolean;
  /** Whether it names a glob, which is found if its folder is. */
  readonly isPattern?: boolean;
  /**
   * Whether built-in modules are available, and `browser` fields are ignored.
   */
  readonly isServer?: boolean;
  /** Where a bare name is looked for in the load paths. */
  readonly bareBases: readonly ("importer" | "root")[];
  /**
   * The files that a path may mean, in groups, best first. It is ambiguous if
   * two files of one group exist.
   */
  candidates(path: string): Iterable<readonly string[]>;
  /** The names under which `exports` may list a subpath. */
  exportNames(subpath: string): readonly string[];
}

const SCRIPT_EXTENSIONS = ".js .mjs .ts .tsx .jsx .mts .cjs .json".split(" ");

/** In TypeScript, an import of `a.js` may mean its source, `a.ts`. */
const SOURCES_OF: Readonly<Record<string, readonly string[]>> = {
  ".js": [".ts", ".tsx", ".jsx"],
  ".jsx": [".tsx"],
  ".mjs": [".mts"],
};

const SCRIPT: Dialect = {
  // With "module", a package gives `import` and `require` the same copy.
  conditions: [["browser", "module", "import"]],
  mainFields: ["browser", "module", "main"],
  isStylesheet: false,
  bareBases: ["importer", "root"],
  *candidates(path) {
    const stem = path.replace(/\/$/, "");
    for (const extension of SCRIPT_EXTENSIONS) yield [stem + extension];

    const [written = ""] = /\.\w+$/.exec(path) ?? [];
    for (const extension of SOURCES_OF[written] ?? []) {
      yield [path.slice(0, -written.length) + extension];
    }
    for (const extension of SCRIPT_EXTENSIONS) {
      yield [`${stem}/index${extension}`];
    }
  },
  exportNames: (subpath) => [subpath],
};

const CSS: Dialect = {
  // Many packages export a stylesheet only for scripts to import.
  conditions: [["style", "browser"], ["style", "browser", "import"]],
  mainFields: ["style", "main"],
  isStylesheet: true,
  bareBases: ["importer"],
  candidates: (path) => [[path], [`${path}.css`], [`${path}/index.css`]],
  exportNames: (subpath) => [subpath, `${subpath}.css`],
};

function sass({ fromImport }: { fromImport: boolean }): Dialect {
  const extensionGroups = [[".scss", ".sass"], [".css"]];
  if (fromImport) extensionGroups.unshift([".import.scss", ".import.sass"]);

  /** `a/b.scss` gives `a/_b.scss` and itself. */
  const withPartial = (file: string) => [file.replace(/[^/]*$/, "_$&"), file];

  function candidates(path: string): string[][] {
    if (/\.(?:s[ac]|c)ss$/i.test(path)) return [withPartial(path)];
    return [path, `${path}/index`].flatMap((stem) =>
      extensionGroups.map((group) =>
        group.flatMap((extension) => withPartial(stem + extension))
      )
    );
  }

  return {
    conditions: CSS.conditions.map((names) => ["sass", ...names]),
    mainFields: ["sass", ...CSS.mainFields],
    isStylesheet: true,
    // Sass itself looks beside the importer before it asks for a bare name.
    bareBases: ["root"],
    candidates,
    exportNames: (subpath) => [subpath, ...candidates(subpath).flat()],
  };
}

const DIALECTS: Readonly<Record<ImportKind, Dialect>> = {
  "import": SCRIPT,
  "require": { ...SCRIPT, conditions: [["browser", "module", "require"]] },
  "glob": { ...SCRIPT, bareBases: [], isPattern: true },
  "css": CSS,
  "sass-use": sass({ fromImport: false }),
  "sass-import": sass({ fromImport: true }),
};

const SERVER: Dialect = {
  ...SCRIPT,
  mainFields: ["module", "main"],
  isServer: true,
};

/** Deno and Bun both get Node's conditions, so that they build the same. */
const SERVER_DIALECTS: Readonly<Record<ImportKind, Dialect>> = {
  ...DIALECTS,
  "import": { ...SERVER, conditions: [["node", "module", "import"]] },
  "require": { ...SERVER, conditions: [["node", "module", "require"]] },
};

/** The rules that an import follows. */
export function dialectOf({ kind, isServer }: ImportRequest): Dialect {
  return (isServer ? SERVER_DIALECTS : DIALECTS)[kind];
}
