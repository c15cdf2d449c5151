// Finds the file that a directive or a helper names, as Sprockets does.
import { groupBy } from "../../collections.ts";
import { AssetError, AssetNotFoundError, type Place } from "../../errors.ts";
import type { BuildContext } from "../../pipeline/interface/mod.ts";
import { joinInside } from "../../resolver/lookup.ts";
import { parsePackageSpecifier } from "../../resolver/specifiers.ts";
import { isErb, namesOfErb, withoutErb } from "../../sources/erb.ts";
import type { LayeredFile } from "../../sources/layers.ts";
import { extensionOf, packageOf, splitSection } from "../../sources/paths.ts";
import type { Kind } from "./header.ts";
import { kindOfFile, KINDS, stemOf } from "./kinds.ts";

/** A name to look up. */
export interface Query {
  readonly name: string;
  /** The only kind of file that will do, if not any. */
  readonly kind?: Kind | undefined;
  /** The logical path that a relative name starts from. */
  readonly from: string;
  readonly place: Place;
}

/** Whether a name starts from the file that has it. */
export function isRelative(name: string): boolean {
  return /^\.\.?(?:\/|$)/.test(name);
}

/** The file that holds the asset at a logical path, if a load path has it. */
export function ownFileOf(
  context: BuildContext,
  path: string,
): LayeredFile | undefined {
  const host = splitSection(path)?.host;
  return context.filesNamed(path).find((each) => each.path === path) ??
    (host === undefined ? host : ownFileOf(context, host));
}

/** The logical path of the file that `query` names, if any. It may be no asset. */
export async function lookUp(
  context: BuildContext,
  query: Query,
): Promise<string | undefined> {
  const { name, from } = query;
  const path = pathOf(query);
  if (path === undefined) return undefined;
  if (packageOf(from) && isRelative(name)) {
    return packageOf(`${path}/`) === packageOf(from)
      ? inPackage(context, path, query.kind)
      : undefined;
  }

  const found = await inLoadPaths(context, path, query);
  if (found) return assetOf(context, found, query.place);
  return isRelative(name) ? undefined : amongPackages(context, query) ??
    // A delegate may supply it, as that of HTX does its runtime.
    inPackage(context, path, query.kind);
}

/** The error of a `query` that names nothing. */
export function explainMiss(context: BuildContext, query: Query): AssetError {
  const { name, kind, place } = query;
  const path = pathOf(query);
  const refuse = (reason: string, fix: string): AssetError =>
    new AssetNotFoundError(`Cannot find "${name}": ${reason}`, {
      ...place,
      fix,
    });
  if (name.startsWith("/")) {
    return refuse(
      "a directive takes no absolute path",
      `Write "${name.slice(1)}", which any load path may have`,
    );
  }
  if (path === undefined) {
    return refuse(
      "it leads out of its load path",
      "Name it from the top of the load path that has it, with no leading dots",
    );
  }

  const [other] = context.filesNamed(path).filter((each) =>
    each.path === path || stemOf(each.path) === path
  );
  if (other && kind && kindOfFile(context, other.path) !== kind) {
    return refuse(
      `"${other.path}" is no ${kind}`,
      `Name a ${kind}; to publish another file, use "link"`,
    );
  }
  if (other) {
    return refuse(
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
  return refuse(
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
  throw new AssetError(
    `Cannot use ${file}: ${
      ownFileOf(context, path)!.file
    } has the same logical path, and comes first`,
    { ...place, fix: "Rename one of them" },
  );
}

/** A template gives way to a plain copy, in whichever load path that was saved. */
export function replacementOf(context: BuildContext, path: string): string {
  const names = isErb(path) ? namesOfErb(path) : [];
  return names.map((name) => context.find(name)?.path).find(Boolean) ?? path;
}

/** The logical path that `query` stands for, unless it leads outside. */
function pathOf({ name, from }: Query): string | undefined {
  if (name.startsWith("/")) return undefined;
  const steps = isRelative(name) ? from.split("/").slice(1, -1) : [];
  for (const step of name.normalize("NFC").split("/")) {
    if (step === ".." && steps.pop() === undefined) return undefined;
    if (!/^\.{0,2}$/.test(step)) steps.push(step);
  }
  return steps.map((step) => `/${step}`).join("");
}

/** The first load path that has a candidate decides. */
async function inLoadPaths(
  context: BuildContext,
  path: string,
  query: Query,
): Promise<LayeredFile | undefined> {
  const { name, from } = query;
  const namedKind = (["script", "stylesheet"] as const).find((kind) =>
    path.endsWith(KINDS[kind].extension)
  );
  const kind = query.kind ?? namedKind;
  const stem = kind && kind === namedKind ? stemOf(path) : path;
  const named = (stem: string): LayeredFile[] =>
    context.filesNamed(stem).filter((each) =>
      withoutErb(each.path) === stem || each.path === stem ||
      stemOf(each.path) === stem
    );

  const home = isRelative(name) ? ownFileOf(context, from)?.rank : undefined;
  const candidates = [
    ...named(stem),
    ...await mainFilesOf(context, stem),
    ...named(`${stem}/index`),
  ].filter((each) =>
    (home ?? each.rank) === each.rank &&
    (!kind || kindOfFile(context, each.path) === kind)
  );

  const byLoadPath = groupBy(candidates, ({ rank }) => rank);
  return byLoadPath.get(Math.min(...byLoadPath.keys()))
    ?.toSorted((a, b) => precedenceOf(a.path) - precedenceOf(b.path))[0];
}

/** A plain file comes before one that is compiled, and a template last. */
function precedenceOf(path: string): number {
  if (isErb(path)) return 3;
  const extension = extensionOf(path);
  return /^\.(?:js|css)$/.test(extension) ? 0 : extension === ".sass" ? 1 : 2;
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
      files.push(
        ...context.filesNamed(path).filter((each) =>
          each.path === path && each.rank === config.rank
        ),
      );
    }
  }
  return files;
}

/** One that is malformed gets its error as an asset, and here names nothing. */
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
  return [main, style].flat().filter((each) => typeof each === "string")
    .flatMap((each) => joinInside(folder, each) ?? []);
}

/** Rails has `node_modules` among its load paths, so `exports` plays no part. */
function amongPackages(
  context: BuildContext,
  { name, kind, from }: Query,
): string | undefined {
  const wanted = parsePackageSpecifier(name);
  const owner = wanted && context.findPackage(wanted.name, from);
  const path = owner &&
    joinInside(owner.path, wanted.subpath)?.replace(/\/$/, "");
  if (!path) return undefined;

  const mains = wanted.subpath === "" ? mainPathsOf(owner.manifest, path) : [];
  return [...mains, path].map((each) => inPackage(context, each, kind)).find(
    Boolean,
  );
}

function inPackage(
  context: BuildContext,
  path: string,
  kind: Kind | undefined,
): string | undefined {
  const endings = kind === "stylesheet" ? [".css", ".scss", ".sass"] : [".js"];
  const candidates = [path, `${path}/index`].flatMap((stem) =>
    endings.map((ending) => stem + ending)
  );
  return [path, ...candidates].find((each) =>
    context.find(each, each)?.path === each &&
    (!kind || kindOfFile(context, each) === kind && !context.isPublic(each))
  );
}
