// Resolves the imports of a script.
import { AssetError } from "../../../errors.ts";
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import type { Import, LazyImport } from "../script.ts";
import { isInTry, type Outline } from "../syntax/outline.ts";
import { resolveTarget } from "../targets.ts";
import { checkControllerPins, STIMULUS_LOADING } from "./stimulus.ts";

/** Resolves static imports and re-exports, and reports those that fail. */
export async function resolveImports(
  context: ScanContext,
  { links }: Outline,
): Promise<Import[]> {
  const imports: Import[] = [];
  for (const link of links) {
    const { value, start } = link.specifier;
    const target = await resolveTarget(context, {
      specifier: value,
      importer: context.path,
      type: link.type,
    });
    if (target.kind === "miss") {
      context.report(target.explain(context.locate(start)));
      continue;
    }

    imports.push({ link, target });
    if (target.kind === "script") {
      if (value === STIMULUS_LOADING) checkControllerPins(context, start);
      context.import(target.path, start, target.path);
    }
  }
  return imports;
}

/**
 * Resolves each `import()` of a plain string. One that fails is recorded as a
 * `miss`, and the linker decides whether that is an error.
 */
export async function resolveLazyImports(
  context: ScanContext,
  outline: Outline,
): Promise<LazyImport[]> {
  const imports: LazyImport[] = [];
  for (const { specifier, ...rest } of outline.dynamicImports) {
    if (!specifier) continue;
    const call = { ...rest, specifier };
    const target = await resolveTarget(context, {
      specifier: specifier.value,
      importer: context.path,
      hasOptions: call.hasOptions,
    });
    if (target.kind !== "miss") {
      imports.push({ call, target });
      continue;
    }

    // The error may suggest any other file, so depend on the list of them.
    context.pathsBelow("");
    const error = target.explain(context.locate(specifier.start));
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

/** Turns the error of an unresolved import into a warning that tells the outcome. */
export function asWarning(
  error: AssetError,
  outcome = "so this import fails when it runs",
): AssetError {
  return new AssetError(`${error.reason}, ${outcome}`, { ...error });
}
