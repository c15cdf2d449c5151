// Resolves the imports of a script.
import { AssetError } from "../../../errors.ts";
import type { Source } from "../../../pipeline/contexts.ts";
import type { Import, LazyImport } from "../script.ts";
import { isInTry, type Outline } from "../syntax/outline.ts";
import { resolveTarget } from "../targets.ts";

/** Rails' loader of Stimulus controllers, which finds them in the page's map. */
const READS_IMPORT_MAP = "@hotwired/stimulus-loading";

/** Its static imports and re-exports; those that name nothing are reported. */
export async function resolveImports(
  source: Source,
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
      if (value === READS_IMPORT_MAP) warnWithoutImportMap(source, start);
      source.import(target.path, start, target.path);
    }
  }
  return imports;
}

/** Its `import()` calls of plain strings. A linker decides what a miss means. */
export async function resolveLazyImports(
  source: Source,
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

function warnWithoutImportMap(source: Source, offset: number): void {
  if (source.options.importMap) return;
  source.warn(
    new AssetError(
      "This module looks for controllers in an import map, and Darkroom writes none",
      {
        ...source.locate(offset),
        fix:
          'Set javascript: "importmap", and pin their folder: imports: { "controllers/": "controllers/" }',
      },
    ),
  );
}
