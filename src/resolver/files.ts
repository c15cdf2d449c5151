import { isRecord } from "../arguments.ts";
import { AssetSyntaxError, placeOf } from "../errors.ts";
import { type FolderEntry, realPathIfReadable } from "../platform/files.ts";
import { isWithin, join, relative } from "../platform/paths.ts";
import { mayRead } from "../platform/permissions.ts";
import { decodeSource } from "../sources/decode.ts";
import type { Disk } from "../sources/disk.ts";
import { originalCode } from "../text/code.ts";
import { withoutComments } from "../text/json.ts";
import { jsonErrorOffset } from "../text/json_errors.ts";

/** The content of a config file. */
export type Json = Readonly<Record<string, unknown>>;

/**
 * The resolver's view of the disk. Each read is cached, and recorded so that
 * `isCurrent` can repeat it.
 */
export class Files {
  readonly #disk: Disk;
  readonly #workingDirectory: string;
  /** Folders below which a listing is cheaper than looking for each file. */
  readonly #listedRoots: readonly string[];
  readonly #checks: (() => boolean)[] = [];
  readonly #configs = new Map<string, Json | undefined>();
  readonly #listings = new Map<string, ReadonlyMap<string, FolderEntry>>();
  readonly #presence = new Map<string, boolean>();
  readonly #realPaths = new Map<string, string>();

  constructor(
    disk: Disk,
    folders: { workingDirectory: string; listed: readonly string[] },
  ) {
    this.#disk = disk;
    this.#workingDirectory = folders.workingDirectory;
    this.#listedRoots = folders.listed;
  }

  /** Whether every read so far would give the same result. */
  isCurrent(): boolean {
    return this.#checks.every((check) => check());
  }

  /** The JSON in `file`, comments allowed; throws if it is malformed. */
  json(file: string): Json | undefined {
    if (this.#configs.has(file)) return this.#configs.get(file);
    const bytes = mayRead(file)
      ? this.#track(() => this.#disk.files.readIfPresent(file))
      : undefined;
    const config = bytes && parseConfig(this.nameOf(file), bytes);
    this.#configs.set(file, config);
    return config;
  }

  /** Whether `file` is there, and can be read. */
  has(file: string): boolean {
    if (!this.#presence.has(file)) {
      const isThere = mayRead(file) &&
        this.#track(() => this.#disk.files.readIfPresent(file) !== undefined);
      this.#presence.set(file, isThere);
    }
    return this.#presence.get(file)!;
  }

  /** The entries of `folder` by name; empty if it does not exist. */
  list(folder: string): ReadonlyMap<string, FolderEntry> {
    if (!this.#listings.has(folder)) {
      const entries = mayRead(folder)
        ? this.#track(() => this.#disk.folders.readIfPresent(folder))
        : undefined;
      const byName = new Map(entries?.map((entry) => [entry.name, entry]));
      this.#listings.set(folder, byName);
    }
    return this.#listings.get(folder)!;
  }

  /** `false` if `folder` is known to hold nothing called `name`. */
  mayHold(folder: string, name: string): boolean {
    const isListed = this.#listings.has(folder) ||
      this.#listedRoots.some((root) => isWithin(folder, root));
    return !isListed || this.list(folder).has(name);
  }

  /** The config file `name` in `folder`, if there is one. */
  configIn(folder: string, name: string): Json | undefined {
    return this.mayHold(folder, name)
      ? this.json(join(folder, name))
      : undefined;
  }

  /** `path` with its links resolved. */
  real(path: string): string {
    if (!this.#realPaths.has(path)) {
      const real = this.#track(() => realPathIfReadable(path));
      this.#realPaths.set(path, real);
    }
    return this.#realPaths.get(path)!;
  }

  /** How messages name `file`. */
  nameOf(file: string): string {
    return relative(this.#workingDirectory, file).replaceAll("\\", "/");
  }

  /** Calls `read`, and records it for `isCurrent`. */
  #track<T>(read: () => T): T {
    const result = read();
    this.#checks.push(() => read() === result);
    return result;
  }
}

/** `value` if it is an object, else an empty one: configs are not checked. */
export function tableOf(value: unknown): Json {
  return isRecord(value) ? value : {};
}

/** The strings in `value`, which may be one or a list. */
export function stringsOf(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === "string");
}

/** `value` if it is a string, else `otherwise`. */
export function textOf(value: unknown, otherwise = ""): string {
  return typeof value === "string" ? value : otherwise;
}

function parseConfig(path: string, bytes: Uint8Array): Json {
  const text = decodeSource(path, bytes, undefined);
  const json = withoutComments(text);
  if (json.trim() === "") return {};
  try {
    return tableOf(JSON.parse(json));
  } catch {
    const offset = jsonErrorOffset(json) ?? 0;
    const position = originalCode(path, text).locate(offset);
    throw new AssetSyntaxError("The config file is not valid JSON", {
      ...placeOf(position, path),
      fix: "Look for a missing comma, quote or bracket at or before this place",
    });
  }
}
