// Finds files that use another's top-level name without importing it. That
// works in one scope, and is a ReferenceError between modules.
import { perScript, type Script } from "../script.ts";
import { obstaclesIn } from "../shared_scope.ts";
import { isBrowserGlobal } from "./browser_globals.ts";

/** A use in `user` of a name that only `owner` declares. */
export interface Leaning {
  readonly name: string;
  readonly user: Script;
  readonly start: number;
  readonly owner: Script;
}

/**
 * The leanings among the scripts of one entry, which comes first. Any module
 * may happen to use a global's name for itself, so owners are only looked for
 * among the files that run for their effects, those that the user imports, and
 * the functions of files that could be in one scope.
 */
export function leaningsAmong(scripts: readonly Script[]): Leaning[] {
  if (scripts.length < 2) return [];
  const byPath = new Map(scripts.map((script) => [script.path, script]));
  const importsOf = (script: Script) =>
    script.imports.flatMap(({ link, target }) => {
      const other = target.kind === "script" && byPath.get(target.path);
      return other
        ? {
          other,
          isForEffect: link.bindings.length === 0 && link.kind === "import",
        }
        : [];
    });

  const common = ownersAmong([
    scripts[0]!,
    ...scripts.flatMap(importsOf).filter((each) => each.isForEffect)
      .map(({ other }) => other),
  ]);
  for (const script of scripts) {
    for (const name of helpersOf(script)) {
      if (!common.has(name)) common.set(name, script);
    }
  }
  return scripts.flatMap((user) => {
    const near = ownersAmong(importsOf(user).map(({ other }) => other));
    const { declarations } = user.outline;
    const mayLean = common.size > 0 ||
      [...near.keys()].some((name) => !declarations.has(name));
    if (!mayLean) return [];

    const names = [...undeclaredWordsIn(user)]
      .filter((word) => near.has(word) || common.has(word))
      .filter((word) => !isBrowserGlobal(word));
    return [...freeUses(user, names)]
      // Code that tests for a name can do without it.
      .filter(([, starts]) => !starts.some((start) => user.isTypeofAt(start)))
      .map(([name, [start]]) => (
        {
          name,
          start: start!,
          user,
          owner: near.get(name) ?? common.get(name)!,
        }
      ));
  });
}

/** Whether any of `scripts` uses a name that another declares, for whatever reason. */
export function sharesNames(scripts: readonly Script[]): boolean {
  const owners = ownersAmong(scripts);
  return scripts.some((user) => {
    const names = [...undeclaredWordsIn(user)].filter((w) => owners.has(w));
    return freeUses(user, names).size > 0;
  });
}

/** Whether `script` seems to put `name` on the global object. */
export function assignsGlobal(script: Script, name: string): boolean {
  const escaped = name.replaceAll("$", "\\$");
  return new RegExp(
    String
      .raw`(?<!\bthis)(?:\.${escaped}|\[["']${escaped}["']\])\s*(?:\|\||\?\?)?=(?!=)|` +
      String
        .raw`\(\s*(?:window|globalThis|self)\s*,[^)]*(?<![\w$])${escaped}(?![\w$])`,
  ).test(script.code.text);
}

function ownersAmong(scripts: readonly Script[]): Map<string, Script> {
  const owners = new Map<string, Script>();
  for (const script of new Set(scripts)) {
    for (const [name, { kind }] of script.outline.declarations) {
      if (kind !== "import") owners.set(name, script);
    }
  }
  return owners;
}

/** The functions that a script keeps to itself, unless it can only be a module. */
const helpersOf = perScript((script): string[] => {
  const { declarations, exports } = script.outline;
  if (obstaclesIn(script).length > 0) return [];
  return [...declarations].filter(([name, { kind }]) =>
    kind === "function" && !exports.some(({ local }) => local === name)
  ).map(([name]) => name);
});

/** A cheap superset of the free names, so that few files are parsed again. */
const undeclaredWordsIn = perScript(({ code, outline }): Set<string> => {
  const words = new Set(
    code.text.match(
      /(?<![\w$\x80-\uffff]|[^.]\.)[a-z_$\x80-\uffff][\w$\x80-\uffff]*/gi,
    ),
  );
  for (const name of outline.declarations.keys()) words.delete(name);
  return words;
});

/** Where each name that was asked for is used freely. */
const knownUses = perScript(() => new Map<string, number[]>());

/** Those of `names` that `script` uses freely, and where. */
function freeUses(
  script: Script,
  names: readonly string[],
): Map<string, number[]> {
  const known = knownUses(script);
  const fresh = names.filter((name) => !known.has(name));
  for (const name of fresh) known.set(name, []);
  for (const { name, start } of fresh.length > 0 ? script.usesOf(fresh) : []) {
    known.get(name)!.push(start);
  }
  return new Map(
    names.filter((name) => known.get(name)!.length > 0)
      .map((name) => [name, known.get(name)!]),
  );
}
