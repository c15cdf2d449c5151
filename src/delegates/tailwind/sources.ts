// Where to look for classes.
import { AssetNotFoundError, AssetSyntaxError } from "../../errors.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { basename, dirname, isWithin, resolve } from "../../platform/paths.ts";
import { isMalformed } from "./hazards.ts";
import type { CompilerInputs } from "./inputs.ts";
import type { Compiler, Source } from "./library.ts";

/** The files to scan: the project or its `source()`, each `@source`, and the stylesheet. */
export function sourcesOf(
  context: StepContext<unknown>,
  compiler: Compiler,
  inputs: CompilerInputs,
): Source[] {
  const sources = rootSourcesOf(context, compiler, inputs);
  for (const source of compiler.sources) {
    sources.push({ ...source, base: inputs.folderOf(source.base) });
  }
  for (const source of sources) refuseMalformed(context, source, inputs);

  // The stylesheet itself may use variables of the theme.
  const { file } = context;
  if (file.endsWith(".css") && !isMalformed(basename(file))) {
    sources.push(included(dirname(file), basename(file)));
  }
  return sources;
}

function refuseMalformed(
  context: StepContext<unknown>,
  { base, pattern }: Source,
  inputs: CompilerInputs,
): void {
  if (!isMalformed(pattern) || context.listFolder(resolve(base, pattern))) {
    return;
  }
  throw new AssetSyntaxError(`The source "${pattern}" is no valid glob`, {
    ...inputs.placeOfWord(pattern),
    fix:
      'Pair its braces, and put "*" for a brace, bracket or backslash that is part of a name',
  });
}

/** What `@import "tailwindcss" source(…)` names; by default, the whole project. */
function rootSourcesOf(
  context: StepContext<unknown>,
  { root }: Compiler,
  inputs: CompilerInputs,
): Source[] {
  if (root === "none") return [];
  if (root === null) {
    return defaultFolders(context).map((folder) => included(folder, "**/*"));
  }

  const base = inputs.folderOf(root.base);
  const beforeWildcards = root.pattern.replace(/[^/]*[*{].*/, "");
  if (!context.listFolder(resolve(base, beforeWildcards))) {
    throw new AssetNotFoundError(`The source "${root.pattern}" is no folder`, {
      ...inputs.placeOfWord(root.pattern),
      fix: "Correct the path, which starts at the stylesheet",
    });
  }
  return [included(base, root.pattern)];
}

/** A server's templates lie outside the load paths, and have most of the classes. */
function defaultFolders(context: StepContext<unknown>): string[] {
  const { loadPaths } = context.project;
  const known = context.projectFolders();

  // With no manifest to go by, the project is where Tailwind is installed.
  const home = context.findPackage("tailwindcss", context.path)?.home;
  const usesHome = known.length === 0 && home !== undefined &&
    dirname(home) !== home && loadPaths.some((path) => isWithin(path, home));
  const projects = usesHome ? [home] : known;

  // Load paths are listed separately, in case a `.gitignore` excludes them.
  return [...new Set([...projects, ...loadPaths])];
}

function included(base: string, pattern: string): Source {
  return { base, pattern, negated: false };
}
