// Changes to the file system.
import { dirname, join } from "node:path";
import type { Bytes } from "../text/bytes.ts";
import { builtin } from "./builtins.ts";

const promises = () => builtin("node:fs").promises;

/** Writes `file` so that no reader ever sees a part of it. */
export function replaceFile(file: string, bytes: Bytes): void {
  const fs = builtin("node:fs");
  const temporary = `${file}.${crypto.randomUUID()}`;
  fs.mkdirSync(dirname(file), { recursive: true });
  try {
    fs.writeFileSync(temporary, bytes);
    fs.renameSync(temporary, file);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}

/** Writes `file` and the folders above it, through to the disk. */
export async function writeDurably(file: string, bytes: Bytes): Promise<void> {
  await promises().mkdir(dirname(file), { recursive: true });
  const handle = await promises().open(file, "w");
  try {
    await handle.writeFile(bytes);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** Has the names in `folder` reach the disk, where the system can do that. */
export async function syncFolder(folder: string): Promise<void> {
  const handle = await promises().open(folder).catch(() => {});
  await handle?.sync().catch(() => {});
  await handle?.close();
}

/** Puts the file `from` in the place of `to`, in one step. */
export async function moveFile(from: string, to: string): Promise<void> {
  await promises().mkdir(dirname(to), { recursive: true });
  await promises().rename(from, to);
}

/** The files, links and empty folders below `folder`, relative to it. */
export async function listTree(folder: string): Promise<string[]> {
  const names: string[] = [];
  const entries = await promises().readdir(folder, { withFileTypes: true });
  for (const { name } of entries.filter((entry) => entry.isDirectory())) {
    const inner = await listTree(join(folder, name));
    for (const each of inner) names.push(`${name}/${each}`);
    if (inner.length === 0) names.push(name);
  }
  for (const entry of entries) if (!entry.isDirectory()) names.push(entry.name);
  return names;
}

/** Deletes a file, a link or a folder, if it is there. Follows no link. */
export async function removeTree(path: string): Promise<void> {
  await promises().rm(path, { recursive: true, force: true });
}

/** Deletes `folder` and those above it while they are empty, up to `root`. */
export async function removeEmptyFolders(
  folder: string,
  root: string,
): Promise<void> {
  if (folder === root) return;
  const isGone = await promises().rmdir(folder).then(() => true, () => false);
  if (isGone) await removeEmptyFolders(dirname(folder), root);
}
