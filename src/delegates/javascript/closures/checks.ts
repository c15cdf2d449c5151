// What our closures cannot link.
import type { AssetError } from "../../../errors.ts";
import type { BuildContext } from "../../../pipeline/interface/mod.ts";
import { packageOf } from "../../../sources/paths.ts";
import { commonJsError, problemsInBundle } from "../checks.ts";
import { leaveMode } from "../modes.ts";
import { perScript, type Script } from "../script.ts";

/** Reports the problems of a bundle's scripts; `false` if any is an error. */
export function checkScripts(
  bundle: BuildContext,
  scripts: readonly Script[],
  { isModule }: { isModule: boolean },
): boolean {
  const errors = commonJsErrors(scripts);
  for (const script of scripts) {
    const own = problemsOf(script);
    errors.push(...own.errors, ...isModule ? [] : own.errorsIfClassic);
    for (const warning of own.warnings) bundle.warn(warning);
  }
  for (const error of errors) bundle.report(error);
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

/** A file of the app's that is only run may have what it needs from the page. */
function commonJsErrors(scripts: readonly Script[]): AssetError[] {
  const formats = new Map(
    scripts.filter(({ format }) => format === "commonjs" || format === "umd")
      .map(({ path, format }) => [path, format]),
  );
  return (formats.size > 0 ? scripts : []).flatMap((script) =>
    script.imports.flatMap(({ link: { bindings, specifier }, target }) => {
      if (target.kind !== "script" || !formats.has(target.path)) return [];
      const { path } = target;
      const needsBundler = bindings.length > 0 ||
        formats.get(path) === "commonjs" && packageOf(path);
      return needsBundler
        ? commonJsError(script, { offset: specifier.start, path })
        : [];
    })
  );
}

function evalWarnings(script: Script): AssetError[] {
  const { outline: { uses, links }, code: { text } } = script;
  const hasImports = links.some(({ kind, bindings }) =>
    kind === "import" && bindings.length > 0
  );
  return uses.filter(({ name, end }) =>
    hasImports && name === "eval" && /^\s*\(/.test(text.slice(end, end + 20))
  ).map(({ start }) =>
    script.errorAt(start, {
      reason: "In a bundle, code run by eval cannot use imports",
      fix: "Copy those that it needs to constants",
    })
  );
}
