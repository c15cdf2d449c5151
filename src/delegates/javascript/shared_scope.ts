// How a script's imports and names behave when it shares one scope with others.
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

/** A feature that a shared scope does not support, and a forced mode that does. */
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
  /**
   * Whether it is a syntax error. Otherwise the later declaration replaces the
   * earlier.
   */
  readonly isFatal: boolean;
}

/** A name that a script imports, and whether the imported script provides it. */
export interface Need {
  readonly name: string;
  readonly start: number;
  readonly from: Script;
  /** Whether the specifier is a bare name, and not a path. */
  readonly isBare: boolean;
  /**
   * `renamed` is exported from a variable of another name; `declared` is not
   * exported.
   */
  readonly state: "exported" | "renamed" | "declared" | "undeclared";
}

type AddObstacle = (
  offset: number,
  what: string,
  mode?: JavaScriptMode,
) => void;

/** The edits that turn a module into a plain script. */
export function editsForSharedScope({ code, outline }: Script): Edit[] {
  const edits = removalsOf(code.text, [
    ...outline.links,
    ...outline.exportSyntax,
  ]);
  if (!outline.namelessDefault) return edits;

  // `export default value` becomes `void (value);`.
  const { start, valueStart, end } = outline.namelessDefault;
  return [
    ...edits,
    { start, end: valueStart, text: "void (" },
    { start: end, end, text: ");" },
  ];
}

/** Everything in a script that only a module can do. */
export const obstaclesIn: (script: Script) => Obstacle[] = perScript(
  findObstacles,
);

function findObstacles(script: Script): Obstacle[] {
  // The imports that a glob expands to would only repeat this obstacle.
  if (script.expandedMeta) return [{ ...script.expandedMeta, mode: "iife" }];

  const obstacles: Obstacle[] = [];
  const add: AddObstacle = (offset, what, mode) => {
    obstacles.push({
      what,
      mode,
      // Finding the line decodes a source map, and few obstacles are ever shown.
      get place() {
        return script.locate(offset);
      },
    });
  };
  for (const imported of script.imports) addImportObstacles(imported, add);

  const { topLevelAwait, metas: [meta] } = script.outline;
  if (topLevelAwait !== undefined) {
    add(topLevelAwait, 'use "await" at the top level', "iife");
  }
  if (meta) add(meta.start, 'use "import.meta"', "iife");

  const lazy = script.lazyImports.find(({ target }) => isFile(target));
  if (lazy) add(lazy.call.start, "load an asset with import()", "iife");

  // The result is cached, and a copy drops the spare capacity that `push` leaves.
  return obstacles.slice();
}

function addImportObstacles({ link, target }: Import, add: AddObstacle): void {
  const { start, value } = link.specifier;
  if (!isFile(target)) {
    add(start, `import the URL "${value}"`, "importmap");
  } else if (packageOf(target.path)) {
    add(start, "import from a package");
  } else if (link.kind !== "import") {
    add(link.start, "re-export", "iife");
  } else if (target.kind !== "script") {
    add(start, `import "${value}"`, "iife");
  } else {
    for (const { imported, name, start } of link.bindings) {
      if (imported !== name) add(start, describeRenaming(imported), "iife");
    }
  }
}

function describeRenaming(imported: string | undefined): string {
  if (imported === undefined) return "import a namespace";
  if (imported === "default") return "import a default export";
  return `rename the import "${imported}"`;
}

/** The names that more than one of `scripts` declares; `var` may repeat. */
export function collisionsAmong(scripts: readonly Script[]): Collision[] {
  if (scripts.length < 2) return [];

  const collisions: Collision[] = [];
  const owners = new Map<string, { path: string; kind: string }>();
  for (const script of scripts) {
    for (const [name, { kind, start }] of script.outline.declarations) {
      if (kind === "import") continue;
      const earlier = owners.get(name);
      owners.set(name, { path: script.path, kind });
      if (!earlier || (kind === "var" && earlier.kind === "var")) continue;

      const isFatal = !canBeRedeclared(kind) || !canBeRedeclared(earlier.kind);
      collisions.push({ name, script, start, earlier: earlier.path, isFatal });
    }
  }
  return collisions;
}

function canBeRedeclared(kind: string): boolean {
  return kind === "var" || kind === "function";
}

/**
 * The names that `script` imports, without renaming them, from any of
 * `scripts`.
 */
export function needsOf(
  script: Script,
  scripts: ReadonlyMap<string, Script>,
): Need[] {
  return script.imports.flatMap(({ link, target }) => {
    if (target.kind !== "script" || link.kind !== "import") return [];
    const from = scripts.get(target.path);
    if (!from) return [];

    const isBare = !isPath(link.specifier.value);
    return link.bindings.filter(({ imported, name }) => imported === name)
      .map(({ name, start }) => (
        { name, start, from, isBare, state: stateOf(name, from) }
      ));
  });
}

function stateOf(name: string, { outline }: Script): Need["state"] {
  const entry = outline.exports.find(({ exported }) => exported === name);
  if (entry) return entry.local === name ? "exported" : "renamed";
  return outline.declarations.has(name) ? "declared" : "undeclared";
}
