// The files of the folder that a `_tree` or `_directory` directive names.
import { AssetNotFoundError } from "../../errors.ts";
import type { BuildContext } from "../../pipeline/interface/mod.ts";
import { dirname, resolve } from "../../platform/paths.ts";
import { joinInside } from "../../resolver/lookup.ts";
import type { LayeredFile } from "../../sources/layers.ts";
import { packageOf } from "../../sources/paths.ts";
import { encodeText } from "../../text/bytes.ts";
import { isRelative, ownFileOf, type Query } from "./lookup.ts";

const EDITOR_BACKUP = /~$|\/#[^/]*#$/;

/** A folder, and all the files below it. */
interface FolderListing {
  readonly folder: string;
  readonly files: readonly LayeredFile[];
}

/**
 * The files of the folder that `query` names, in Sprockets' order and without the
 * file that has the directive. Throws if there is no such folder. Folders of the
 * same name in other load paths are not merged in.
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

  const listing = packageOf(from)
    ? listInPackage(context, query)
    : listOnDisk(context, query);
  return inFolderOrder(listing, { isDeep }).filter(({ assetPath }) =>
    assetPath !== from
  );
}

/** The files of a folder, sorted by the bytes of their paths. `isDeep` adds subfolders. */
export function inFolderOrder(
  { folder, files }: FolderListing,
  { isDeep }: { isDeep: boolean },
): LayeredFile[] {
  return files
    .map((file) => ({
      file,
      relative: file.file.slice(folder.length).replaceAll("\\", "/"),
    }))
    .filter(({ relative }) => !EDITOR_BACKUP.test(relative))
    .filter(({ relative }) => isDeep || relative.lastIndexOf("/") <= 0)
    .sort((a, b) => compareBytes(a.relative, b.relative))
    .map(({ file }) => file);
}

/** Throws unless the folder that `query` names is there, in a load path or not. */
export function checkFolder(context: BuildContext, query: Query): void {
  if (packageOf(query.from)) listInPackage(context, query);
  else if (!context.listFolder(folderOf(context, query))) {
    throw missingFolderError(query);
  }
}

function folderOf(context: BuildContext, query: Query): string {
  const origin = ownFileOf(context, query.from);
  if (!origin) throw missingFolderError(query);
  return resolve(dirname(origin.file), query.name);
}

function listOnDisk(context: BuildContext, query: Query): FolderListing {
  const folder = folderOf(context, query);
  const files = context.filesBelow(folder)?.filter(({ file }) =>
    file !== folder
  );
  if (files?.length) return { folder, files };

  const entries = context.listFolder(folder);
  if (!entries) throw missingFolderError(query);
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

function listInPackage(context: BuildContext, query: Query): FolderListing {
  const { name, from } = query;
  const parent = from.slice(0, from.lastIndexOf("/"));
  const folder = joinInside(parent, name)?.replace(/\/$/, "");
  const paths = folder ? context.pathsBelow(folder) : [];
  if (!folder || paths.length === 0) throw missingFolderError(query);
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

function missingFolderError({ name, place }: Query): AssetNotFoundError {
  return new AssetNotFoundError(`Cannot find the folder "${name}"`, {
    ...place,
    fix: "Correct the path, which starts from this file; or create the folder",
  });
}

/** Ruby compares UTF-8, which orders a few characters unlike UTF-16. */
function compareBytes(a: string, b: string): number {
  const left = encodeText(a);
  const right = encodeText(b);
  const at = left.findIndex((byte, index) => byte !== right[index]);
  if (at < 0) return left.length - right.length;
  return left[at]! - (right[at] ?? -1);
}
