// Reports what cannot be linked as closures.
import type { AssetError } from "../../../errors.ts";
import type { BuildContext } from "../../../pipeline/interface/mod.ts";
import { packageOf } from "../../../sources/paths.ts";
import { commonJsError, problemsInBundle } from "../checks.ts";
import { leaveMode } from "../modes.ts";
import { perScript, type Script } from "../script.ts";

const STARTS_CALL = /^\s*\(/;

/** Reports the problems of a bundle's scripts; `false` if any is an error. */
export function checkScripts(
  context: BuildContext,
  scripts: readonly Script[],
  { isModule }: { isModule: boolean },
): boolean {
  const errors = commonJsErrors(scripts);
  for (const script of scripts) {
    const problems = problemsOf(script);
    errors.push(...problems.errors);
    if (!isModule) errors.push(...problems.errorsIfClassic);
    for (const warning of problems.warnings) context.warn(warning);
  }

  for (const error of errors) context.report(error);
  return errors.length === 0;
}

const problemsOf = perScript((script) => {
  const { errors, warnings } = problemsInBundle(script);
  return {
    errors: script.moduleError ? [...errors, script.moduleError] : errors,
    errorsIfClassic: remoteImportErrors(script),
    warnings: [...evalWarnings(script), ...warnings],
  };
});

function remoteImportErrors(script: Script): AssetError[] {
  return script.imports.filter(({ target }) => target.kind === "external")
    .map(({ link: { specifier } }) =>
      script.errorAt(specifier.start, {
        reason:
          `Cannot bundle the URL "${specifier.value}" into a classic script`,
        fix: leaveMode("importmap"),
      })
    );
}

/**
 * The errors for imports of CommonJS and UMD files. An import of no names is
 * allowed if the file is UMD, or is the app's own: the page may define
 * `require` and `module` for it.
 */
function commonJsErrors(scripts: readonly Script[]): AssetError[] {
  const formats = new Map(
    scripts.filter(({ format }) => format === "commonjs" || format === "umd")
      .map(({ path, format }) => [path, format]),
  );
  if (formats.size === 0) return [];

  const errors: AssetError[] = [];
  for (const script of scripts) {
    for (const { link, target } of script.imports) {
      if (target.kind !== "script" || !formats.has(target.path)) continue;

      const { path } = target;
      const needsBundler = link.bindings.length > 0 ||
        (formats.get(path) === "commonjs" && packageOf(path));
      if (!needsBundler) continue;
      errors.push(
        commonJsError(script, { offset: link.specifier.start, path }),
      );
    }
  }
  return errors;
}

/** Imports become getters, and code in a string cannot be rewritten to match. */
function evalWarnings(script: Script): AssetError[] {
  const { uses, links } = script.outline;
  const importsNames = links.some(({ kind, bindings }) =>
    kind === "import" && bindings.length > 0
  );
  if (!importsNames) return [];

  const calls = uses.filter(({ name, end }) =>
    name === "eval" && STARTS_CALL.test(script.code.text.slice(end, end + 20))
  );
  return calls.map(({ start }) =>
    script.errorAt(start, {
      reason: "In a bundle, code run by eval cannot use imports",
      fix: "Copy those that it needs to constants",
    })
  );
}
