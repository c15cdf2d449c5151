// Collects the errors and warnings of a run.
import { AssetError } from "../errors.ts";
import { matcher } from "../settings.ts";
import type { Run } from "./run.ts";
import type { Reachable } from "./stages/4_link/reachable.ts";

/** The problems of one run, each once. */
export interface Problems {
  readonly errors: readonly AssetError[];
  readonly warnings: readonly AssetError[];
  /** The warnings that say an entry is not there, which keep it from being dumped. */
  readonly missingEntries: readonly AssetError[];
}

/** The problems of the files, the options, the plugins and each of the assets. */
export function collectProblems(run: Run, reachable: Reachable): Problems {
  const { catalog, inventory } = run;
  const plugins = run.plugins?.lifecycle;
  const findings = [...reachable.assets.values()].map((a) => a.findings);
  const missingEntries = findMissingEntries(run);

  return {
    missingEntries,
    errors: distinct([
      ...catalog.errors,
      ...inventory.errors,
      ...plugins?.errors ?? [],
      ...reachable.errors,
      ...findings.flatMap(({ errors }) => [...errors]),
    ]),
    warnings: distinct([
      ...missingEntries,
      ...cacheWarnings(run),
      ...inventory.warnings,
      ...plugins?.warnings ?? [],
      ...reachable.warnings,
      ...findings.flatMap(({ warnings }) => [...warnings]),
    ]),
  };
}

/** The paths in the `entries` and `fallback` options that match no file. */
function findMissingEntries({ settings, catalog }: Run): AssetError[] {
  function matchesNothing(path: string): boolean {
    if (catalog.resolve(path)) return false;
    const names = [...catalog.paths(), ...catalog.aliases.keys()];
    // One that names an ERB template has an error of its own.
    return !names.some(matcher(path)) && catalog.findErb(path) === undefined;
  }

  function explain(path: string, option: string): AssetError {
    const fix = `Correct the "${option}" option, or add the file`;
    return catalog.explainMissing(path, { path }, fix);
  }

  const { namedEntries, fallback } = settings;
  const missing = namedEntries.filter(matchesNothing)
    .map((path) => explain(path, "entries"));
  if (typeof fallback === "string" && !catalog.resolve(fallback)) {
    missing.push(explain(fallback, "fallback"));
  }
  return missing;
}

function cacheWarnings({ cache }: Run): AssetError[] {
  if (cache?.failure === undefined) return [];
  const reason = `Cannot write to the cache: ${cache.failure}`;
  const fix =
    'Point the "cache" option at a folder that this process may write';
  return [new AssetError(reason, { path: "/", fix })];
}

/** Entries that share a module each report its problems. */
function distinct(problems: readonly AssetError[]): AssetError[] {
  const byMessage = new Map(problems.map((each) => [each.message, each]));
  return [...byMessage.values()];
}
