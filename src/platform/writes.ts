// Changes to the file system.
import type * as fs from "node:fs";
import type { Bytes } from "../text/bytes.ts";
import { builtin } from "./builtins.ts";
import { dirname, IS_WINDOWS, join } from "./paths.ts";
import { delay } from "./timers.ts";

/**
 * Windows's error codes for a file that a scanner, indexer or server has open.
 */
const IN_USE = /^(?:EPERM|EBUSY|EACCES|ENOTEMPTY)$/;
const RETRY_DELAYS_MS = [10, 20, 40, 80, 160, 320, 640, 1280];

const promises = () => builtin("node:fs").promises;

/** Writes `file` atomically, so that no reader sees it half written. */
export async function replaceFile(file: string, bytes: Bytes): Promise<void> {
  const { renameSync, rmSync, writeFileSync } = builtin("node:fs");
  const temporary = `${file}.${crypto.randomUUID()}`;
  makeFolder(dirname(file));
  try {
    writeFileSync(temporary, bytes);
    await retryWhileInUse(() => renameSync(temporary, file));
  } finally {
    await retryWhileInUse(() => rmSync(temporary, { force: true }));
  }
}

/** Writes `file`, creating its folders, and flushes it to the disk. */
export async function writeDurably(file: string, bytes: Bytes): Promise<void> {
  makeFolder(dirname(file));
  const handle = await promises().open(file, "w");
  try {
    await handle.writeFile(bytes);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/**
 * Flushes the entries of `folder` to the disk, where the system supports it.
 */
export async function syncFolder(folder: string): Promise<void> {
  const handle = await promises().open(folder).catch(() => {});
  await handle?.sync().catch(() => {});
  await handle?.close();
}

/** Renames `from` to `to` atomically, creating the folders for it. */
export async function moveFile(from: string, to: string): Promise<void> {
  makeFolder(dirname(to));
  await retryWhileInUse(() => promises().rename(from, to));
}

/** The files, links and empty folders below `folder`, relative to it. */
export async function listTree(folder: string): Promise<string[]> {
  const names: string[] = [];
  const entries = await promises().readdir(folder, { withFileTypes: true });
  for (const { name } of entries.filter((entry) => entry.isDirectory())) {
    const inner = await listTree(join(folder, name));
    for (const path of inner) names.push(`${name}/${path}`);
    if (inner.length === 0) names.push(name);
  }
  for (const entry of entries) {
    if (!entry.isDirectory()) names.push(entry.name);
  }
  return names;
}

/** Deletes a file, a link or a folder, if it is there. Follows no link. */
export async function removeTree(path: string): Promise<void> {
  await retryWhileInUse(() =>
    promises().rm(path, { recursive: true, force: true })
  );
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

/** Whether `error` may only mean that another program has the file open. */
export function mayBeInUse(error: unknown): boolean {
  return IS_WINDOWS && IN_USE.test(Object(error).code);
}

/** On Deno `node:fs` would read the folders above, which needs a permission. */
function makeFolder(folder: string): void {
  const { Deno } = globalThis as { Deno?: Pick<typeof fs, "mkdirSync"> };
  (Deno ?? builtin("node:fs")).mkdirSync(folder, { recursive: true });
}

async function retryWhileInUse(
  change: () => void | Promise<void>,
): Promise<void> {
  for (const time of RETRY_DELAYS_MS) {
    try {
      return await change();
    } catch (error) {
      if (!mayBeInUse(error)) throw error;
    }
    await delay(time);
  }
  await change();
}
