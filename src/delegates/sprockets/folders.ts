// The files of the folder that a `_tree` or `_directory` directive names.
import { AssetNotFoundError } from "../../errors.ts";
import type { BuildContext } from "../../pipeline/interface/mod.ts";
import { dirname, resolve } from "../../platform/files.ts";
import { joinInside } from "../../resolver/lookup.ts";
import type { LayeredFile } from "../../sources/layers.ts";
import { packageOf } from "../../sources/paths.ts";
import { encodeText } from "../../text/bytes.ts";
import { isRelative, ownFileOf, type Query } from "./lookup.ts";

const EDITOR_BACKUP = /~$|\/#[^/]*#$/;

/**
 * The files in Sprockets' order, without the one that asks; throws if there is
 * no such folder. It is one folder on disk, whatever other load paths have.
 */
export function filesOfFolder(
  context: BuildContext,
  query: Query,
  { isDeep }: { isDeep: boolean },
): LayeredFile[] {
  const { name, from, place } = query;
  if (!isRelative(name)) {
    throw new AssetNotFoundError(
      `Cannot list "${name}": the folder must be relative`,
      {
        ...place,
        fix: `Start it from this file, as in "./${name.replace(/^\/+/, "")}"`,
      },
    );
  }

  const listed = packageOf(from)
    ? inPackage(context, query)
    : onDisk(context, query);
  return inFolderOrder(listed, { isDeep }).filter(({ assetPath }) =>
    assetPath !== from
  );
}

/** The files of a folder, or only those at its top, by the bytes of their paths. */
export function inFolderOrder(
  { folder, files }: Listed,
  { isDeep }: { isDeep: boolean },
): LayeredFile[] {
  return files
    .map((each) => ({
      each,
      within: each.file.slice(folder.length).replaceAll("\\", "/"),
    }))
    .filter(({ within }) =>
      !EDITOR_BACKUP.test(within) && (isDeep || within.lastIndexOf("/") <= 0)
    )
    .sort((a, b) => compareBytes(a.within, b.within))
    .map(({ each }) => each);
}

/** Throws unless the folder that `query` names is there, in a load path or not. */
export function checkFolder(context: BuildContext, query: Query): void {
  if (packageOf(query.from)) inPackage(context, query);
  else if (!context.listFolder(folderOf(context, query))) throw noFolder(query);
}

interface Listed {
  readonly folder: string;
  readonly files: readonly LayeredFile[];
}

function folderOf(context: BuildContext, query: Query): string {
  const own = ownFileOf(context, query.from);
  if (!own) throw noFolder(query);
  return resolve(dirname(own.file), query.name);
}

function onDisk(context: BuildContext, query: Query): Listed {
  const folder = folderOf(context, query);
  const files = context.filesBelow(folder)?.filter(({ file }) =>
    file !== folder
  );
  if (files?.length) return { folder, files };

  const entries = context.listFolder(folder);
  if (!entries) throw noFolder(query);
  // A new app has folders with nothing but a ".keep" file.
  if (files || entries.every(({ name }) => name.startsWith("."))) {
    return { folder, files: [] };
  }
  throw new AssetNotFoundError(
    `Cannot list "${query.name}": it is in no load path`,
    {
      ...query.place,
      fix: `Add "${folder}" to the load paths, or remove the directive`,
    },
  );
}

function inPackage(context: BuildContext, query: Query): Listed {
  const { name, from } = query;
  const folder = joinInside(from.slice(0, from.lastIndexOf("/")), name)
    ?.replace(/\/$/, "");
  const paths = folder ? context.pathsBelow(folder) : [];
  if (!folder || paths.length === 0) throw noFolder(query);
  return {
    folder,
    files: paths.map((path) => ({
      path,
      file: path,
      assetPath: path,
      rank: 0,
    })),
  };
}

function noFolder({ name, place }: Query): AssetNotFoundError {
  return new AssetNotFoundError(`Cannot find the folder "${name}"`, {
    ...place,
    fix: "Correct the path, which starts from this file; or create the folder",
  });
}

/** Ruby compares UTF-8, which orders a few characters unlike UTF-16. */
function compareBytes(a: string, b: string): number {
  const [left, right] = [encodeText(a), encodeText(b)];
  const at = left.findIndex((byte, index) => byte !== right[index]);
  return at < 0 ? left.length - right.length : left[at]! - (right[at] ?? -1);
}
