// Scans a script: expands its globs and constants, and resolves what it names.
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import type { Edit } from "../../../text/code.ts";
import {
  type DirectiveResults,
  followDirectives,
} from "../../sprockets/follow.ts";
import { mayHaveDirectives } from "../../sprockets/header.ts";
import { warnOfLeftovers } from "../../sprockets/leftovers.ts";
import { warnOfDisabledSprockets } from "../../sprockets/unfollowed.ts";
import { type Feature, Script } from "../script.ts";
import { editsForSharedScope } from "../shared_scope.ts";
import type { Outline } from "../syntax/outline.ts";
import { expandComputedPaths } from "./computed_paths.ts";
import { expandEnvironment } from "./environment.ts";
import { expandGlobImports } from "./glob_imports.ts";
import { resolveImports, resolveLazyImports } from "./imports.ts";
import { expandMetaGlobs } from "./meta_globs.ts";
import { type ParsedScript, parseScript } from "./parse_script.ts";
import { followPlainUrls } from "./plain_urls.ts";
import { resolveUrls } from "./urls.ts";

/**
 * The `scan` hook. Returns the facts that every linker needs, and leaves the
 * module's code as a plain script.
 */
export async function scanScript(context: ScanContext): Promise<Script> {
  const ruleImports = [...context.imports];
  const directives = mayHaveDirectives(context, "script")
    ? await readDirectives(context)
    : undefined;
  warnOfLeftovers(context);

  const original = parseScript(context);
  const { edits, workers } = followPlainUrls(context, context.text, {
    isModule: original.moduleError === undefined,
  });
  const expansions = await expansionsOf(context, original.outline);
  const { parsed, expandedMeta } = applyAndReparse(context, original, [
    ...edits,
    ...expansions,
  ]);

  // Most scripts have no `import()` and no URL, and are spared those awaits.
  const { outline, cleanups } = parsed;
  const script = new Script({
    ...parsed,
    path: context.path,
    code: context.code,
    expandedMeta,
    ruleImports,
    imports: await resolveImports(context, outline),
    lazyImports: outline.dynamicImports.length > 0
      ? await resolveLazyImports(context, outline)
      : [],
    urls: outline.urls.length > 0 ? await resolveUrls(context, outline) : [],
    workers,
    directives,
  });

  // Another language may concatenate the module's code with its own.
  replaceAll(context, [...cleanups, ...editsForSharedScope(script)]);
  return script;
}

async function readDirectives(
  context: ScanContext,
): Promise<DirectiveResults | undefined> {
  if (context.options.sprockets) {
    return await followDirectives(context, "script");
  }
  warnOfDisabledSprockets(context, "script");
  return undefined;
}

/** Applies `edits`, if there are any, and parses the script again. */
function applyAndReparse(
  context: ScanContext,
  original: ParsedScript,
  edits: readonly Edit[],
): { parsed: ParsedScript; expandedMeta: Feature | undefined } {
  if (edits.length === 0) return { parsed: original, expandedMeta: undefined };

  const [meta] = original.outline.metas;
  const expandedMeta = meta &&
    { what: 'use "import.meta"', place: context.locate(meta.start) };

  // Edits must not overlap, and a cleanup inside an edit is replaced with it.
  const cleanups = original.cleanups.filter((cleanup) =>
    !edits.some(({ start, end }) => start < cleanup.start && cleanup.end < end)
  );
  replaceAll(context, [...cleanups, ...edits]);
  context.apply();
  return { parsed: parseScript(context), expandedMeta };
}

/** The edits that turn globs, constants and computed paths into plain code. */
async function expansionsOf(
  context: ScanContext,
  outline: Outline,
): Promise<Edit[]> {
  let edits = expandGlobImports(context, outline)
    .concat(expandEnvironment(context, outline));
  if (outline.metas.length > 0) {
    edits = edits.concat(await expandMetaGlobs(context, outline));
  }
  if (outline.templates.size > 0) {
    edits = edits.concat(await expandComputedPaths(context, outline));
  }
  return edits;
}

function replaceAll(context: ScanContext, edits: readonly Edit[]): void {
  for (const { start, end, text } of edits) context.replace(start, end, text);
}
