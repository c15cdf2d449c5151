// Finds files that use another's top-level name without importing it. That
// works in one scope, and is a ReferenceError between modules.
import { type Import, perScript, type Script } from "../script.ts";
import { obstaclesIn } from "../shared_scope.ts";
import { isBrowserGlobal } from "./browser_globals.ts";

/** A use in `user`, with no import, of a name that `owner` declares. */
export interface ImplicitUse {
  readonly name: string;
  readonly user: Script;
  /** The offset of the first use. */
  readonly start: number;
  readonly owner: Script;
}

/** A word that does not follow a single dot, so is not a property. */
const VARIABLE_LIKE =
  /(?<![\w$\x80-\uffff]|[^.]\.)[a-z_$\x80-\uffff][\w$\x80-\uffff]*/gi;

/**
 * The implicit uses among the scripts of one entry, which comes first.
 *
 * Any module may happen to declare a global's name for itself, so only these
 * count as owners: the entry, files that are imported for their side effects,
 * files that the user imports, and, for their unexported functions, files that
 * could be in one scope.
 */
export function implicitUsesAmong(scripts: readonly Script[]): ImplicitUse[] {
  if (scripts.length < 2) return [];
  const byPath = new Map(scripts.map((script) => [script.path, script]));

  const runForEffects = scripts.flatMap((script) =>
    scriptsOf(script.imports.filter(isSideEffectImport), byPath)
  );
  const sharedOwners = ownersAmong([scripts[0]!, ...runForEffects]);
  for (const script of scripts) {
    for (const name of privateFunctionsOf(script)) {
      if (!sharedOwners.has(name)) sharedOwners.set(name, script);
    }
  }

  return scripts.flatMap((user) => {
    const importedOwners = ownersAmong(scriptsOf(user.imports, byPath));
    return implicitUsesIn(user, importedOwners, sharedOwners);
  });
}

/** Whether an import takes no names, as in `import "./setup.js"`. */
export function isSideEffectImport({ link }: Import): boolean {
  return link.kind === "import" && link.bindings.length === 0;
}

/** The scripts in `byPath` that `imports` name. */
function scriptsOf(
  imports: readonly Import[],
  byPath: ReadonlyMap<string, Script>,
): Script[] {
  return imports.flatMap(({ target }) =>
    target.kind === "script" ? byPath.get(target.path) ?? [] : []
  );
}

function implicitUsesIn(
  user: Script,
  importedOwners: ReadonlyMap<string, Script>,
  sharedOwners: ReadonlyMap<string, Script>,
): ImplicitUse[] {
  const { declarations } = user.outline;
  const hasCandidates = sharedOwners.size > 0 ||
    [...importedOwners.keys()].some((name) => !declarations.has(name));
  if (!hasCandidates) return [];

  const names = [...undeclaredWordsIn(user)]
    .filter((word) => importedOwners.has(word) || sharedOwners.has(word))
    .filter((word) => !isBrowserGlobal(word));

  const uses: ImplicitUse[] = [];
  for (const [name, starts] of freeUses(user, names)) {
    // Code that tests for a name with `typeof` can do without it.
    if (starts.some((start) => user.isTypeofAt(start))) continue;
    const owner = importedOwners.get(name) ?? sharedOwners.get(name)!;
    uses.push({ name, start: starts[0]!, user, owner });
  }
  return uses;
}

/** Whether any of `scripts` uses, with no import, a name that another declares. */
export function sharesNames(scripts: readonly Script[]): boolean {
  const owners = ownersAmong(scripts);
  return scripts.some((user) => {
    const names = [...undeclaredWordsIn(user)].filter((word) =>
      owners.has(word)
    );
    return freeUses(user, names).size > 0;
  });
}

/** Whether `script` seems to put `name` on the global object. */
export function assignsGlobal(script: Script, name: string): boolean {
  const escaped = name.replaceAll("$", "\\$");
  // As in `window.name = …` or `self["name"] ||= …`
  const assignment = String
    .raw`(?<!\bthis)(?:\.${escaped}|\[["']${escaped}["']\])\s*(?:\|\||\?\?)?=(?!=)`;
  // As in `Object.assign(window, { name })`
  const call = String
    .raw`\(\s*(?:window|globalThis|self)\s*,[^)]*(?<![\w$])${escaped}(?![\w$])`;
  return new RegExp(`${assignment}|${call}`).test(script.code.text);
}

/** The script that declares each top-level name; the last, if several do. */
function ownersAmong(scripts: readonly Script[]): Map<string, Script> {
  const owners = new Map<string, Script>();
  for (const script of new Set(scripts)) {
    for (const [name, { kind }] of script.outline.declarations) {
      if (kind !== "import") owners.set(name, script);
    }
  }
  return owners;
}

/** A script's unexported functions; none if it can only be a module. */
const privateFunctionsOf = perScript((script): string[] => {
  if (obstaclesIn(script).length > 0) return [];

  const { declarations, exports } = script.outline;
  return [...declarations].filter(([name, { kind }]) =>
    kind === "function" && !exports.some(({ local }) => local === name)
  ).map(([name]) => name);
});

/** A cheap superset of the free names, so that few files are parsed again. */
const undeclaredWordsIn = perScript(({ code, outline }): Set<string> => {
  const words = new Set(code.text.match(VARIABLE_LIKE));
  for (const name of outline.declarations.keys()) words.delete(name);
  return words;
});

/** The cache of `freeUses`, with every name that has been asked for. */
const knownUses = perScript(() => new Map<string, number[]>());

/** The offsets at which `script` uses each of `names` unshadowed, if it does. */
function freeUses(
  script: Script,
  names: readonly string[],
): Map<string, number[]> {
  const known = knownUses(script);
  const unknown = names.filter((name) => !known.has(name));
  if (unknown.length > 0) {
    for (const name of unknown) known.set(name, []);
    for (const { name, start } of script.usesOf(unknown)) {
      known.get(name)!.push(start);
    }
  }

  const used = names.filter((name) => known.get(name)!.length > 0);
  return new Map(used.map((name) => [name, known.get(name)!]));
}
