// Imports what a project runs while it is built: configs, plugins and compilers.
import { AssetError, messageOf, MissingLibraryError } from "../errors.ts";
import type { StepContext } from "../pipeline/interface/mod.ts";
import { dirname, relative, resolve } from "../platform/files.ts";
import { packageName } from "../platform/imports.ts";
import { importVersion } from "../platform/modules.ts";
import { addCommand } from "../platform/packages.ts";
import { type Bytes, decodeText } from "../text/bytes.ts";
import { quickHash } from "../text/quick_hash.ts";

type Context = StepContext<unknown>;

const ENDINGS = ["", ".js", ".mjs", ".cjs", ".ts", "/index.js", "/index.ts"];
const RELATIVE_IMPORT =
  /\b(?:from|import|require)\s*\(?\s*["'](\.\.?\/.*?)["']/g;

/** The latest version of each file that was imported. A process runs it once. */
const imported = new Map<string, { text: string; exports: Promise<unknown> }>();
/** What the files that those import held when they ran. */
const helpers = new Map<string, string>();

/** The default export of the project's module `file`, as that is now. */
export async function importOwn(
  context: Context,
  file: string,
): Promise<unknown> {
  const text = readText(context, file) ?? "";
  if (imported.get(file)?.text !== text) {
    const isCommonJs = /\bmodule\.exports\b|\bexports\.\w+\s*=/.test(text) &&
      !/\bexport\s+default\b/.test(text);
    const version = quickHash(text);
    const exports = importVersion(file, { version, isCommonJs });
    imported.set(file, { text, exports });
  }
  watchHelpers(context, file, new Set([file]));

  try {
    return defaultOf(await imported.get(file)!.exports);
  } catch (cause) {
    imported.delete(file);
    throw new AssetError(`Cannot run the file: ${messageOf(cause)}`, {
      path: nameOfFile(context, file),
      fix: "Correct it, or install what it imports and restart the server",
      cause,
    });
  }
}

/** The default export of what a config in `folder` names: a file or a package. */
export async function importNamed(
  context: Context,
  { specifier, folder }: { specifier: string; folder: string },
): Promise<{ file: string | undefined; value: unknown }> {
  if (!/^[./]/.test(specifier)) {
    const library = await context.load(specifier, undefined, folder);
    return { file: undefined, value: defaultOf(library) };
  }
  const file = findModule(context, resolve(folder, specifier));
  if (file === undefined) throw new Error(`Cannot find "${specifier}"`);
  return { file, value: await importOwn(context, file) };
}

/** A compiler, from the very copy of its package that browsers will run. */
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

/** The text of any file on disk, on which the step then depends. */
export function readText(context: Context, file: string): string | undefined {
  const bytes = context.readFile(file);
  return bytes && decodeText(bytes as Bytes).replace(/^\uFEFF/, "");
}

/** How messages name a file that is no asset. */
export function nameOfFile({ project }: Context, file: string): string {
  return relative(project.workingDirectory, file).replaceAll("\\", "/");
}

/** No runtime lets go of what a module has imported, so an edit there cannot show. */
function watchHelpers(context: Context, file: string, seen: Set<string>): void {
  for (
    const [, name] of readText(context, file)?.matchAll(RELATIVE_IMPORT) ?? []
  ) {
    const helper = findModule(context, resolve(dirname(file), name!));
    if (helper === undefined || seen.has(helper)) continue;

    const text = readText(context, helper)!;
    if (!helpers.has(helper)) helpers.set(helper, text);
    if (helpers.get(helper) !== text) {
      context.warn("The server still runs an earlier version of this file", {
        path: nameOfFile(context, helper),
        fix: "Restart the server",
      });
    }
    watchHelpers(context, helper, seen.add(helper));
  }
}

function findModule(context: Context, stem: string): string | undefined {
  return ENDINGS.map((ending) => resolve(stem + ending))
    .find((file) => context.readFile(file));
}

function defaultOf(exports: unknown): unknown {
  return Object(exports).default ?? exports;
}
