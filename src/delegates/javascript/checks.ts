// Checks of a script that all the linkers of modules share.
import type { AssetError } from "../../errors.ts";
import { leaveMode } from "./modes.ts";
import { isOptedOut } from "./scan/computed_paths.ts";
import { perScript, type Script } from "./script.ts";

/** The errors and warnings of a script. */
export interface Problems {
  readonly errors: readonly AssetError[];
  readonly warnings: readonly AssetError[];
}

/** The problems of the `import()` calls in a script that do not resolve. */
export function unresolvedLazyImports({ lazyImports }: Script): Problems {
  const errors: AssetError[] = [];
  const warnings: AssetError[] = [];
  for (const { miss } of lazyImports) {
    if (!miss) continue;
    if (miss.isOptional) warnings.push(miss.warning);
    else errors.push(miss.error);
  }
  return { errors, warnings };
}

/**
 * A script's unresolved `import()` calls, and its imports that no bundle
 * supports.
 */
export const problemsInBundle: (script: Script) => Problems = perScript(
  (script) => {
    const { errors, warnings } = unresolvedLazyImports(script);
    return {
      errors: [...errors, ...stylesheetErrors(script)],
      warnings: [...warnings, ...computedPathWarnings(script)],
    };
  },
);

/** The error for importing CommonJS in a mode that does not use Rolldown. */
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

/**
 * The fix for importing `name` from the module at `path`, which does not export
 * it.
 */
export function adviceOnMissing(path: string, name: string): string {
  if (!path.includes("node_modules")) return "Export it, or correct the name";
  return name === "default"
    ? "Import by name, in braces: the package has no default export"
    : "Correct the name to one that the package exports";
}
