// Finds the file that a directive or a helper names, as Sprockets does.
import { AssetError, AssetNotFoundError, type Place } from "../../errors.ts";
import type { BuildContext } from "../../pipeline/interface/mod.ts";
import { joinInside } from "../../resolver/lookup.ts";
import { parsePackageSpecifier } from "../../resolver/specifiers.ts";
import { isErb, namesOfErb, withoutErb } from "../../sources/erb.ts";
import type { LayeredFile } from "../../sources/layers.ts";
import { extensionOf, packageOf, splitSection } from "../../sources/paths.ts";
import type { Kind } from "./header.ts";
import { KIND_NAMES, kindOfFile, KINDS, stemOf } from "./kinds.ts";

/** A name to look up. */
export interface Query {
  readonly name: string;
  /** The kind of file to find; any kind, if absent. */
  readonly kind?: Kind | undefined;
  /** The logical path that a relative name starts from. */
  readonly from: string;
  readonly place: Place;
}

/** Whether a name starts with `.` or `..`, and so is relative to its file. */
export function isRelative(name: string): boolean {
  return /^\.\.?(?:\/|$)/.test(name);
}

/** The file that holds the asset at a logical path, if a load path has it. */
export function ownFileOf(
  context: BuildContext,
  path: string,
): LayeredFile | undefined {
  const file = context.filesNamed(path).find((file) => file.path === path);
  if (file) return file;

  const host = splitSection(path)?.host;
  return host === undefined ? undefined : ownFileOf(context, host);
}

/** The logical path of the file that `query` names, if any. It need not be an asset. */
export async function lookUp(
  context: BuildContext,
  query: Query,
): Promise<string | undefined> {
  const { name, from } = query;
  const path = pathOf(query);
  if (path === undefined) return undefined;

  if (packageOf(from) && isRelative(name)) {
    const staysInPackage = packageOf(`${path}/`) === packageOf(from);
    return staysInPackage ? findAsset(context, path, query.kind) : undefined;
  }

  const found = await findInLoadPaths(context, path, query);
  if (found) return assetOf(context, found, query.place);
  if (isRelative(name)) return undefined;

  // Last, an asset that a delegate supplies, such as the runtime of HTX.
  return findInPackages(context, query) ?? findAsset(context, path, query.kind);
}

/** The error of a `query` that names nothing. */
export function explainMiss(context: BuildContext, query: Query): AssetError {
  const { name, kind, place } = query;
  const path = pathOf(query);
  const notFound = (reason: string, fix: string): AssetError =>
    new AssetNotFoundError(`Cannot find "${name}": ${reason}`, {
      ...place,
      fix,
    });

  if (name.startsWith("/")) {
    return notFound(
      "a directive takes no absolute path",
      `Write "${name.slice(1)}", which any load path may have`,
    );
  }
  if (path === undefined) {
    return notFound(
      "it leads out of its load path",
      "Name it from the top of the load path that has it, with no leading dots",
    );
  }

  const [other] = context.filesNamed(path).filter((file) =>
    file.path === path || stemOf(file.path) === path
  );
  if (other && kind && kindOfFile(context, other.path) !== kind) {
    return notFound(
      `"${other.path}" is no ${kind}`,
      `Name a ${kind}; to publish another file, use "link"`,
    );
  }
  if (other) {
    return notFound(
      "a relative path stays within its own load path",
      `Write "${path.slice(1)}", which any load path may have`,
    );
  }

  const lacksExtension = kind && kindOfFile(context, path) !== kind;
  const { fix } = context.explainMissing(
    lacksExtension ? path + KINDS[kind].extension : path,
    place,
    "Correct the name, or add the folder that has it to the load paths; a gem's folders are not found by themselves",
  );
  // A name here has no leading slash.
  return notFound(
    isRelative(name) ? "there is no such file" : "no load path has it",
    fix.replace('Did you mean "/', 'Did you mean "'),
  );
}

/** The logical path by which `found` is built; throws if another file hides it. */
export function assetOf(
  context: BuildContext,
  found: LayeredFile,
  place: Place,
): string {
  const { path, file, assetPath } = found;
  if (assetPath !== undefined) return replacementOf(context, assetPath);

  const shadowing = ownFileOf(context, path)!.file;
  throw new AssetError(
    `Cannot use ${file}: ${shadowing} has the same logical path, and comes first`,
    { ...place, fix: "Rename one of them" },
  );
}

/** The plain copy that replaces an ERB template, in any load path; or else `path`. */
export function replacementOf(context: BuildContext, path: string): string {
  const names = isErb(path) ? namesOfErb(path) : [];
  return names.map((name) => context.find(name)?.path).find(Boolean) ?? path;
}

/** The logical path that `query` stands for, unless it leaves its load path. */
function pathOf({ name, from }: Query): string | undefined {
  if (name.startsWith("/")) return undefined;
  const segments = isRelative(name) ? from.split("/").slice(1, -1) : [];
  for (const segment of name.normalize("NFC").split("/")) {
    if (segment === "..") {
      if (segments.length === 0) return undefined;
      segments.pop();
    } else if (segment !== "" && segment !== ".") {
      segments.push(segment);
    }
  }
  return segments.map((segment) => `/${segment}`).join("");
}

/** The first load path that has a candidate decides. */
async function findInLoadPaths(
  context: BuildContext,
  path: string,
  query: Query,
): Promise<LayeredFile | undefined> {
  const { name, from } = query;
  const namedKind = KIND_NAMES.find((kind) =>
    path.endsWith(KINDS[kind].extension)
  );
  const kind = query.kind ?? namedKind;
  const stem = kind && kind === namedKind ? stemOf(path) : path;

  // A relative name stays within the load path of its file.
  const rank = isRelative(name) ? ownFileOf(context, from)?.rank : undefined;
  const candidates = [
    ...filesWithStem(context, stem),
    ...await mainFilesOf(context, stem),
    ...filesWithStem(context, `${stem}/index`),
  ]
    .filter((file) => rank === undefined || file.rank === rank)
    .filter((file) => !kind || kindOfFile(context, file.path) === kind);

  const firstRank = Math.min(...candidates.map((file) => file.rank));
  const [best] = candidates
    .filter((file) => file.rank === firstRank)
    .sort((a, b) => precedenceOf(a.path) - precedenceOf(b.path));
  return best;
}

function filesWithStem(context: BuildContext, stem: string): LayeredFile[] {
  return context.filesNamed(stem).filter(({ path }) =>
    path === stem || withoutErb(path) === stem || stemOf(path) === stem
  );
}

/** A plain file comes before one that is compiled, and an ERB template last. */
function precedenceOf(path: string): number {
  if (isErb(path)) return 3;
  const extension = extensionOf(path);
  if (extension === ".js" || extension === ".css") return 0;
  return extension === ".sass" ? 1 : 2;
}

/** The files that a vendored folder's `package.json` or `bower.json` names. */
async function mainFilesOf(
  context: BuildContext,
  folder: string,
): Promise<LayeredFile[]> {
  const files: LayeredFile[] = [];
  for (const name of ["bower.json", "package.json"]) {
    const config = ownFileOf(context, `${folder}/${name}`);
    if (!config) continue;
    const manifest = parseManifest(await context.read(config.path));
    for (const path of mainPathsOf(manifest, folder)) {
      const inSameLoadPath = context.filesNamed(path).filter((file) =>
        file.path === path && file.rank === config.rank
      );
      files.push(...inSameLoadPath);
    }
  }
  return files;
}

/** A malformed manifest counts as empty here; it gets its error as an asset. */
function parseManifest(text: string): Readonly<Record<string, unknown>> {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

function mainPathsOf(
  { main, style }: Readonly<Record<string, unknown>>,
  folder: string,
): string[] {
  return [main, style]
    .flat()
    .filter((name) => typeof name === "string")
    .flatMap((name) => joinInside(folder, name) ?? []);
}

/** Rails has `node_modules` among its load paths, so `exports` plays no part. */
function findInPackages(
  context: BuildContext,
  { name, kind, from }: Query,
): string | undefined {
  const specifier = parsePackageSpecifier(name);
  if (!specifier) return undefined;
  const owner = context.findPackage(specifier.name, from);
  if (!owner) return undefined;
  const path = joinInside(owner.path, specifier.subpath)?.replace(/\/$/, "");
  if (!path) return undefined;

  const isWholePackage = specifier.subpath === "";
  const mains = isWholePackage ? mainPathsOf(owner.manifest, path) : [];
  return [...mains, path]
    .map((candidate) => findAsset(context, candidate, kind))
    .find(Boolean);
}

/** The asset at `path`: as it is, with an extension added, or as a folder's index. */
function findAsset(
  context: BuildContext,
  path: string,
  kind: Kind | undefined,
): string | undefined {
  const extensions = kind === "stylesheet"
    ? [".css", ".scss", ".sass"]
    : [".js"];
  const withExtensions = [path, `${path}/index`].flatMap((stem) =>
    extensions.map((extension) => stem + extension)
  );

  return [path, ...withExtensions].find((candidate) => {
    if (context.find(candidate, candidate)?.path !== candidate) return false;
    if (!kind) return true;
    return kindOfFile(context, candidate) === kind &&
      !context.isPublic(candidate);
  });
}
