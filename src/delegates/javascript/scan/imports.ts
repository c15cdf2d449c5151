// Resolves the imports of a script.
import { AssetError } from "../../../errors.ts";
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import type { Import, LazyImport } from "../script.ts";
import { isInTry, type Outline } from "../syntax/outline.ts";
import { resolveTarget } from "../targets.ts";
import { checkControllerPins, STIMULUS_LOADING } from "./stimulus.ts";

/** Its static imports and re-exports; those that name nothing are reported. */
export async function resolveImports(
  source: ScanContext,
  { links }: Outline,
): Promise<Import[]> {
  const imports: Import[] = [];
  for (const link of links) {
    const { specifier: { value, start }, type } = link;
    const target = await resolveTarget(source, {
      specifier: value,
      importer: source.path,
      type,
    });
    if (target.kind === "miss") {
      source.report(target.explain(source.locate(start)));
      continue;
    }
    imports.push({ link, target });
    if (target.kind === "script") {
      if (value === STIMULUS_LOADING) checkControllerPins(source, start);
      source.import(target.path, start, target.path);
    }
  }
  return imports;
}

/** Its `import()` calls of plain strings. A linker decides what a miss means. */
export async function resolveLazyImports(
  source: ScanContext,
  outline: Outline,
): Promise<LazyImport[]> {
  const imports: LazyImport[] = [];
  for (const { specifier, ...rest } of outline.dynamicImports) {
    if (!specifier) continue;
    const call = { ...rest, specifier };
    const target = await resolveTarget(source, {
      specifier: specifier.value,
      importer: source.path,
      hasOptions: call.hasOptions,
    });
    if (target.kind !== "miss") {
      imports.push({ call, target });
      continue;
    }

    // What a miss suggests depends on which other files there are.
    source.pathsBelow("");
    const error = target.explain(source.locate(specifier.start));
    const isOptional = target.isAbsent &&
      (target.isBuiltIn || call.isCaught || isInTry(outline, call.start));
    imports.push({
      call,
      target: { kind: "external", url: specifier.value },
      miss: { error, warning: asWarning(error), isOptional },
    });
  }
  return imports;
}

/** The warning for an import that names nothing, and may fail when it runs. */
export function asWarning(
  error: AssetError,
  outcome = "so this import fails when it runs",
): AssetError {
  return new AssetError(`${error.reason}, ${outcome}`, { ...error });
}
