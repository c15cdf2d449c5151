// Scans a script: spells out its globs and constants, and resolves what it names.
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import type { Edit } from "../../../text/code.ts";
import { followDirectives, type Followed } from "../../sprockets/follow.ts";
import { mayHaveDirectives } from "../../sprockets/header.ts";
import { warnOfLeftovers } from "../../sprockets/leftovers.ts";
import { warnOfOption } from "../../sprockets/unfollowed.ts";
import { type Feature, Script } from "../script.ts";
import { editsForSharedScope } from "../shared_scope.ts";
import type { Outline } from "../syntax/outline.ts";
import { expandComputedPaths } from "./computed_paths.ts";
import { expandEnvironment } from "./environment.ts";
import { expandGlobImports } from "./glob_imports.ts";
import { resolveImports, resolveLazyImports } from "./imports.ts";
import { expandMetaGlobs } from "./meta_globs.ts";
import { followPlainUrls } from "./plain_urls.ts";
import { type Reading, readScript } from "./read.ts";
import { resolveUrls } from "./urls.ts";

/** Gives the facts that any linker needs, and leaves a plain script. */
export async function scanScript(source: ScanContext): Promise<Script> {
  const ruleImports = [...source.imports];
  const directives = mayHaveDirectives(source, "script")
    ? await readDirectives(source)
    : undefined;
  warnOfLeftovers(source);
  const original = readScript(source);
  const { edits, workers } = followPlainUrls(source, source.text, {
    isModule: original.moduleError === undefined,
  });
  const { reading, expandedMeta } = expand(source, original, [
    ...edits,
    ...await expansionsOf(source, original.outline),
  ]);
  const { outline, cleanups } = reading;

  const script = new Script({
    ...reading,
    path: source.path,
    code: source.code,
    expandedMeta,
    ruleImports,
    imports: await resolveImports(source, outline),
    lazyImports: outline.dynamicImports.length > 0
      ? await resolveLazyImports(source, outline)
      : [],
    urls: outline.urls.length > 0 ? await resolveUrls(source, outline) : [],
    workers,
    directives,
  });

  // For any language that puts this file end to end with its own.
  replaceAll(source, [...cleanups, ...editsForSharedScope(script)]);
  return script;
}

async function readDirectives(
  source: ScanContext,
): Promise<Followed | undefined> {
  if (source.options.sprockets) {
    return await followDirectives(source, "script");
  }
  warnOfOption(source, "script");
  return undefined;
}

/** Makes `edits`, and reads the script again. */
function expand(
  source: ScanContext,
  reading: Reading,
  edits: readonly Edit[],
): { reading: Reading; expandedMeta: Feature | undefined } {
  if (edits.length === 0) return { reading, expandedMeta: undefined };

  const [meta] = reading.outline.metas;
  const expandedMeta = meta &&
    { what: 'use "import.meta"', place: source.locate(meta.start) };
  const isOutside = (cleanup: Edit): boolean =>
    !edits.some(({ start, end }) => start < cleanup.start && cleanup.end < end);
  replaceAll(source, [...reading.cleanups.filter(isOutside), ...edits]);
  source.apply();
  return { reading: readScript(source), expandedMeta };
}

async function expansionsOf(
  source: ScanContext,
  outline: Outline,
): Promise<Edit[]> {
  return [
    ...expandGlobImports(source, outline),
    ...expandEnvironment(source, outline),
    ...outline.metas.length > 0 ? await expandMetaGlobs(source, outline) : [],
    ...outline.templates.size > 0
      ? await expandComputedPaths(source, outline)
      : [],
  ];
}

function replaceAll(source: ScanContext, edits: readonly Edit[]): void {
  for (const { start, end, text } of edits) source.replace(start, end, text);
}
