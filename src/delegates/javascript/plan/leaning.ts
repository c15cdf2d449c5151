// Finds files that use another's top-level name without importing it. That
// works in one scope, and is a ReferenceError between modules.
import { perScript, type Script } from "../script.ts";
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
 * among the files that run for their effects, and those that the user imports.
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
  return scripts.flatMap((user) => {
    const near = ownersAmong(importsOf(user).map(({ other }) => other));
    const { declarations } = user.outline;
    const mayLean = common.size > 0 ||
      [...near.keys()].some((name) => !declarations.has(name));
    if (!mayLean) return [];

    const names = [...undeclaredWordsIn(user)]
      .filter((word) => near.has(word) || common.has(word));
    return freeUses(user, names).map(([name, start]) => (
      { name, start, user, owner: near.get(name) ?? common.get(name)! }
    ));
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

/** Where each name is first used freely, or `undefined` if it never is. */
const knownUses = perScript(() => new Map<string, number | undefined>());

function freeUses(
  script: Script,
  names: readonly string[],
): [string, number][] {
  const known = knownUses(script);
  const fresh = names.filter((name) =>
    !known.has(name) && !isBrowserGlobal(name)
  );
  if (fresh.length > 0) {
    const uses = Map.groupBy(script.usesOf(fresh), ({ name }) => name);
    for (const name of fresh) {
      const starts = (uses.get(name) ?? []).map(({ start }) => start);
      // Code that tests for a name can do without it.
      const isTested = starts.some((start) => script.isTypeofAt(start));
      known.set(name, isTested ? undefined : starts[0]);
    }
  }
  return names.flatMap((name): [string, number][] => {
    const start = known.get(name);
    return start === undefined ? [] : [[name, start]];
  });
}
