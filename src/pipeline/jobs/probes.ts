// The questions that are asked for every file. See `Probe` for why they have names.
import type { ImportRequest, Resolution } from "../../resolver/resolution.ts";
import type { Bytes } from "../../text/bytes.ts";
import type { BuiltAsset, BuiltModule } from "../results.ts";
import type { Run } from "../run.ts";

/** The module at a logical path. */
export function moduleAt(run: Run, path: string): Promise<BuiltModule> {
  return run.module(path);
}

/** The asset at a logical path. */
export function assetAt(run: Run, path: string): Promise<BuiltAsset> {
  return run.asset(path);
}

/** Whether the asset at a logical path is published for its own sake. */
export function isEntryAt({ inventory, plan }: Run, path: string): boolean {
  return inventory.entries.has(path) && !plan.absorbed.has(path);
}

/** What the plan noted under `key`. */
export function noteAt({ plan }: Run, key: string): string | undefined {
  return plan.notes.get(key);
}

/** The content of a file on disk; throws if it cannot be read. */
export function bytesOf({ disk }: Run, file: string): Bytes {
  return disk.files.read(file);
}

/** The logical path of the asset that answers to `path`, which may be its alias. */
export function ownPathOf({ catalog }: Run, path: string): string | undefined {
  return catalog.find(path);
}

/** The files on disk that have a logical path. More than one is an error. */
export function filesAt({ catalog }: Run, path: string): readonly string[] {
  return catalog.filesOf(path);
}

/** Whether the asset at a logical path is in a public folder. */
export function isPublicAt({ catalog }: Run, path: string): boolean {
  return catalog.publicPaths.has(path);
}

/** Another asset that would be served under the same name as the one at `path`. */
export function namesakeOf({ catalog }: Run, path: string): string | undefined {
  return catalog.namesakeOf(path);
}

/** What an import names. */
export function resolutionOf(run: Run, request: ImportRequest): Resolution {
  return run.inventory.resolver.resolve(request);
}
