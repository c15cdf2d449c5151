// Where to look for classes.
import { AssetNotFoundError, AssetSyntaxError } from "../../errors.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { basename, dirname, isWithin, resolve } from "../../platform/files.ts";
import { isMalformed } from "./hazards.ts";
import type { CompilerInputs } from "./inputs.ts";
import type { Compiler, Source } from "./library.ts";

/** What `source()` and `@source` name, and unless they say not, the project. */
export function sourcesOf(
  context: StepContext<unknown>,
  { root, sources }: Compiler,
  inputs: CompilerInputs,
): Source[] {
  const onDisk = (source: Source): Source => (
    { ...source, base: inputs.folderOf(source.base) }
  );
  const roots = root === "none"
    ? []
    : root === null
    ? defaultFolders(context).map((base) => included(base, "**/*"))
    : [checked(context, onDisk({ ...root, negated: false }), inputs)];

  // The stylesheet itself may use variables of the theme.
  const { file } = context;
  const own = file.endsWith(".css") && !isMalformed(basename(file))
    ? [included(dirname(file), basename(file))]
    : [];
  const named = [...roots, ...sources.map(onDisk)];
  for (const source of named) refuseMalformed(context, source, inputs);
  return [...named, ...own];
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

/** A server's templates lie outside the load paths, and have most of the classes. */
function defaultFolders(context: StepContext<unknown>): string[] {
  const { loadPaths } = context.project;
  const known = context.projectFolders();
  // With no manifest to go by, the project is where Tailwind is installed.
  const home = context.findPackage("tailwindcss", context.path)?.home;
  const isHome = known.length === 0 && home !== undefined &&
    dirname(home) !== home && loadPaths.some((each) => isWithin(each, home));
  const projects = isHome ? [home] : known;
  // A load path is named apart, in case the project ignores it.
  return [...new Set([...projects, ...loadPaths])];
}

function checked(
  context: StepContext<unknown>,
  root: Source,
  inputs: CompilerInputs,
): Source {
  const folder = resolve(root.base, root.pattern.replace(/[^/]*[*{].*/, ""));
  if (context.listFolder(folder)) return root;
  throw new AssetNotFoundError(`The source "${root.pattern}" is no folder`, {
    ...inputs.placeOfWord(root.pattern),
    fix: "Correct the path, which starts at the stylesheet",
  });
}

function included(base: string, pattern: string): Source {
  return { base, pattern, negated: false };
}
