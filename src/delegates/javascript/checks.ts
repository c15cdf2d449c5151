// What the linkers of modules all check in a script.
import type { AssetError } from "../../errors.ts";
import { leaveMode } from "./modes.ts";
import { isOptedOut } from "./scan/computed_paths.ts";
import { perScript, type Script } from "./script.ts";

/** What is wrong with a script, or only doubtful. */
export interface Problems {
  readonly errors: readonly AssetError[];
  readonly warnings: readonly AssetError[];
}

/** The `import()` calls of a script that name nothing. */
export function missesIn({ lazyImports }: Script): Problems {
  const misses = lazyImports.flatMap(({ miss }) => miss ?? []);
  return {
    errors: misses.filter((miss) => !miss.isOptional).map(({ error }) => error),
    warnings: misses.filter((miss) => miss.isOptional).map((m) => m.warning),
  };
}

/** Those, and what else no bundle can do. */
export const problemsInBundle: (script: Script) => Problems = perScript(
  (script) => {
    const { errors, warnings } = missesIn(script);
    return {
      errors: [...errors, ...stylesheetErrors(script)],
      warnings: [...warnings, ...computedPathWarnings(script)],
    };
  },
);

/** The error for CommonJS where only Rolldown could link it. */
export function commonJsError(
  importer: Script,
  { offset, path }: { offset: number; path: string },
): AssetError {
  return importer.errorAt(offset, {
    reason: `"${path}" is CommonJS, which this mode cannot link`,
    fix: leaveMode("bundle"),
  });
}

function stylesheetErrors(script: Script): AssetError[] {
  return script.imports
    .filter(({ link, target }) =>
      target.kind === "stylesheet" && link.bindings.length > 0
    )
    .map(({ link }) =>
      script.errorAt(link.specifier.start, {
        reason: "In a bundle, a stylesheet exports nothing",
        fix:
          'Import it with no name to apply it; for its text, end the path in "?inline"; for its classes, name it x.module.css',
      })
    );
}

function computedPathWarnings(script: Script): AssetError[] {
  return script.outline.dynamicImports
    .filter((call) =>
      !call.specifier && call.looksLocal && !isOptedOut(script.code.text, call)
    )
    .map(({ start }) =>
      script.errorAt(start, {
        reason:
          "Cannot tell which files this import() names, so none is bundled",
        fix:
          "Write it as a template with a fixed folder that holds them: `./pages/${name}.js`",
      })
    );
}

/** What to do about an import of `name` that the module at `path` lacks. */
export function adviceOnMissing(path: string, name: string): string {
  if (!path.includes("node_modules")) return "Export it, or correct the name";
  return name === "default"
    ? "Import by name, in braces: the package has no default export"
    : "Correct the name to one that the package exports";
}
