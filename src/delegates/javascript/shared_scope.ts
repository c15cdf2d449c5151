// What one scope makes of a script's imports and names.
import type { JavaScriptMode } from "../../options.ts";
import { isPath } from "../../resolver/specifiers.ts";
import { packageOf } from "../../sources/paths.ts";
import type { Edit } from "../../text/code.ts";
import {
  type Feature,
  type Import,
  isFile,
  perScript,
  removalsOf,
  type Script,
} from "./script.ts";

/** What one scope cannot honour, and a forced mode that can. */
export interface Obstacle extends Feature {
  readonly mode: JavaScriptMode | undefined;
}

/** A name that two scripts declare. */
export interface Collision {
  readonly name: string;
  readonly script: Script;
  readonly start: number;
  /** The logical path of the script that declared it first. */
  readonly earlier: string;
  /** Whether it is a syntax error, and not only a replacement. */
  readonly isFatal: boolean;
}

/** A name that a script imports, and what the other script does with it. */
export interface Need {
  readonly name: string;
  readonly start: number;
  readonly from: Script;
  readonly isBare: boolean;
  readonly state: "exported" | "renamed" | "declared" | "undeclared";
}

/** Turns a module into a plain script. */
export function editsForSharedScope({ code, outline }: Script): Edit[] {
  const edits = removalsOf(code.text, [
    ...outline.links,
    ...outline.exportSyntax,
  ]);
  if (!outline.namelessDefault) return edits;
  const { start, valueStart, end } = outline.namelessDefault;
  return [
    ...edits,
    { start, end: valueStart, text: "void (" },
    { start: end, end, text: ");" },
  ];
}

/** All in a script that only a module can do. */
export const obstaclesIn: (script: Script) => Obstacle[] = perScript(
  (script) => {
    const { outline: { topLevelAwait, metas: [meta] }, expandedMeta } = script;
    const at = (
      offset: number,
      what: string,
      mode?: JavaScriptMode,
    ): Obstacle => ({
      what,
      mode,
      // Finding the line decodes a source map, and few are ever shown.
      get place() {
        return script.locate(offset);
      },
    });

    // The imports that a glob stands for would only repeat it.
    if (expandedMeta) return [{ ...expandedMeta, mode: "iife" }];
    return [
      ...script.imports.flatMap((each) => obstaclesOfImport(each, at)),
      ...topLevelAwait === undefined
        ? []
        : [at(topLevelAwait, 'use "await" at the top level', "iife")],
      ...meta ? [at(meta.start, 'use "import.meta"', "iife")] : [],
      ...script.lazyImports.filter(({ target }) => isFile(target)).slice(0, 1)
        .map(({ call }) =>
          at(call.start, "load an asset with import()", "iife")
        ),
    ];
  },
);

function obstaclesOfImport(
  { link, target }: Import,
  at: (offset: number, what: string, mode?: JavaScriptMode) => Obstacle,
): Obstacle[] {
  const { start, value } = link.specifier;
  if (!isFile(target)) {
    return [at(start, `import the URL "${value}"`, "importmap")];
  }
  if (packageOf(target.path)) return [at(start, "import from a package")];
  if (link.kind !== "import") return [at(link.start, "re-export", "iife")];
  if (target.kind !== "script") return [at(start, `import "${value}"`, "iife")];

  return link.bindings.filter(({ imported, name }) => imported !== name)
    .map(({ imported, start }) => {
      const what = imported === undefined
        ? "import a namespace"
        : imported === "default"
        ? "import a default export"
        : `rename the import "${imported}"`;
      return at(start, what, "iife");
    });
}

/** The names that more than one of `scripts` declares; `var` may repeat. */
export function collisionsAmong(scripts: readonly Script[]): Collision[] {
  const collisions: Collision[] = [];
  const owners = new Map<string, { path: string; kind: string }>();
  for (const script of scripts.length > 1 ? scripts : []) {
    for (const [name, { kind, start }] of script.outline.declarations) {
      if (kind === "import") continue;
      const earlier = owners.get(name);
      owners.set(name, { path: script.path, kind });
      if (!earlier || kind === "var" && earlier.kind === "var") continue;
      const isFatal = [kind, earlier.kind]
        .some((each) => each !== "var" && each !== "function");
      collisions.push({ name, script, start, earlier: earlier.path, isFatal });
    }
  }
  return collisions;
}

/** The names that `script` imports as they are from any of `scripts`. */
export function needsOf(
  script: Script,
  scripts: ReadonlyMap<string, Script>,
): Need[] {
  return script.imports.flatMap(({ link, target }) => {
    const from = target.kind === "script" && scripts.get(target.path);
    if (!from || link.kind !== "import") return [];
    const isBare = !isPath(link.specifier.value);
    return link.bindings.filter(({ imported, name }) => imported === name)
      .map(({ name, start }) => (
        { name, start, from, isBare, state: stateOf(name, from) }
      ));
  });
}

function stateOf(name: string, { outline }: Script): Need["state"] {
  const exported = outline.exports.find((each) => each.exported === name);
  if (exported) return exported.local === name ? "exported" : "renamed";
  return outline.declarations.has(name) ? "declared" : "undeclared";
}
