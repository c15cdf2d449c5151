// Imports the project's build-time code: configs, plugins and compilers.
import { AssetError, messageOf, MissingLibraryError } from "../errors.ts";
import type { StepContext } from "../pipeline/interface/mod.ts";
import { packageName } from "../platform/library_copies.ts";
import { importVersion } from "../platform/modules.ts";
import { addCommand } from "../platform/packages.ts";
import { dirname, relative, resolve } from "../platform/paths.ts";
import { type Bytes, decodeText } from "../text/bytes.ts";
import { quickHash } from "../text/quick_hash.ts";

type Context = StepContext<unknown>;

const SUFFIXES = ["", ".js", ".mjs", ".cjs", ".ts", "/index.js", "/index.ts"];
const RELATIVE_IMPORT =
  /\b(?:from|import|require)\s*\(?\s*["'](\.\.?\/.*?)["']/g;

/** The latest version of each imported file, so that a process runs it once. */
const imported = new Map<string, { text: string; exports: Promise<unknown> }>();
/** The text that each indirectly imported file had when it first ran. */
const dependencyTexts = new Map<string, string>();

/** The default export of a module of the project. An edited file is run again. */
export async function importProjectModule(
  context: Context,
  file: string,
): Promise<unknown> {
  const text = readText(context, file) ?? "";
  if (imported.get(file)?.text !== text) {
    const exports = importVersion(file, {
      version: quickHash(text),
      isCommonJs: looksLikeCommonJs(text),
    });
    imported.set(file, { text, exports });
  }
  trackImports(context, file, new Set([file]));

  try {
    return defaultExportOf(await imported.get(file)!.exports);
  } catch (cause) {
    imported.delete(file);
    throw new AssetError(`Cannot run the file: ${messageOf(cause)}`, {
      path: nameOfFile(context, file),
      fix: "Correct it, or install what it imports and restart the server",
      cause,
    });
  }
}

/** The default export of the file or package that a config in `folder` names. */
export async function importNamed(
  context: Context,
  { specifier, folder }: { specifier: string; folder: string },
): Promise<{ file: string | undefined; value: unknown }> {
  if (!/^[./]/.test(specifier)) {
    const library = await context.load(specifier, undefined, folder);
    return { file: undefined, value: defaultExportOf(library) };
  }

  const file = findModule(context, resolve(folder, specifier));
  if (file === undefined) throw new Error(`Cannot find "${specifier}"`);
  return { file, value: await importProjectModule(context, file) };
}

/**
 * Loads a framework's compiler from the installed copy of its package, so that
 * it matches the runtime that browsers get. Throws if that is below `major`.
 */
export function loadCompiler(
  context: Context,
  { library, major }: { library: string; major: number },
): ReturnType<Context["load"]> {
  const name = packageName(library);
  const installed = context.findPackage(name, context.path);
  if (!installed) return context.load(library, `^${major}`);

  const version = String(installed.manifest.version);
  if (parseInt(version) >= major) {
    return context.load(library, version, installed.home);
  }
  throw new MissingLibraryError(
    `The file needs version ${major} of "${name}", and ${version} is installed`,
    {
      path: context.path,
      fix: `Upgrade it: ${addCommand({ name, range: String(major) })}`,
    },
  );
}

/** Reads any file on disk as text, and tracks it as an input of the step. */
export function readText(context: Context, file: string): string | undefined {
  const bytes = context.readFile(file);
  return bytes && decodeText(bytes as Bytes).replace(/^\uFEFF/, "");
}

/** The path that messages show for a file that is not an asset. */
export function nameOfFile({ project }: Context, file: string): string {
  return relative(project.workingDirectory, file).replaceAll("\\", "/");
}

function looksLikeCommonJs(text: string): boolean {
  return /\bmodule\.exports\b|\bexports\.\w+\s*=/.test(text) &&
    !/\bexport\s+default\b/.test(text);
}

/**
 * Tracks the files that `file` imports, and warns if one was edited. Runtimes
 * cache those modules for good, so the edit needs a restart.
 */
function trackImports(context: Context, file: string, seen: Set<string>): void {
  const imports = readText(context, file)?.matchAll(RELATIVE_IMPORT) ?? [];
  for (const [, specifier] of imports) {
    const dependency = findModule(context, resolve(dirname(file), specifier!));
    if (dependency === undefined || seen.has(dependency)) continue;
    seen.add(dependency);

    const text = readText(context, dependency)!;
    if (!dependencyTexts.has(dependency)) dependencyTexts.set(dependency, text);
    if (dependencyTexts.get(dependency) !== text) {
      context.warn("The server still runs an earlier version of this file", {
        path: nameOfFile(context, dependency),
        fix: "Restart the server",
      });
    }
    trackImports(context, dependency, seen);
  }
}

function findModule(context: Context, stem: string): string | undefined {
  return SUFFIXES.map((suffix) => resolve(stem + suffix))
    .find((file) => context.readFile(file));
}

function defaultExportOf(exports: unknown): unknown {
  return Object(exports).default ?? exports;
}
