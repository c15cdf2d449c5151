import { checkFolder } from "../arguments.ts";
import { fingerprintIn } from "../assets/fingerprints.ts";
import { DumpError, messageOf } from "../errors.ts";
import { isAbsent, readFile, realPath } from "../platform/files.ts";
import { absolutePath, dirname, isWithin, join } from "../platform/paths.ts";
import type { Encoding } from "../platform/zlib.ts";
import { STAGING_NAME } from "../sources/listing.ts";
import { decodePath } from "../sources/paths.ts";
import { type Bytes, fromBase64, toHex } from "../text/bytes.ts";
import type { ManifestFile } from "./manifest.ts";

/** The extension of a file's compressed sibling, for each encoding. */
export const SUFFIXES = { br: ".br", gzip: ".gz" } as const;

/** A dump's folder. Throws for any name or link that leads out of it. */
export class DumpFolder {
  /** Its real path. */
  readonly path: string;

  constructor(dir: string | URL) {
    this.path = realPath(absolutePath(checkFolder(dir, "A dump's folder")));
  }

  /** The absolute path of the file `name`, whether or not it exists. */
  locate(name: string): string {
    const file = join(this.path, name);
    this.#checkInside(file, realPath(dirname(file)));
    return file;
  }

  /**
   * The absolute path of the file `name`, which may not be a link out of the
   * dump.
   */
  locateToRead(name: string): string {
    const file = this.locate(name);
    this.#checkInside(file, realPath(file));
    return file;
  }

  /** The content of the file `name`; `undefined` if there is none. */
  read(name: string): Bytes | undefined {
    const file = this.locateToRead(name);
    try {
      return readFile(file);
    } catch (cause) {
      if (isAbsent(cause)) return undefined;
      throw new DumpError(`Cannot read the file: ${messageOf(cause)}`, {
        file,
        fix: "Check that this process may read it",
        cause,
      });
    }
  }

  #checkInside(file: string, real: string): void {
    if (isWithin(real, this.path)) return;
    throw new DumpError(`The path leads out of the dump, to "${real}"`, {
      file,
      fix: "Remove the link, or dump again with clear: true",
    });
  }
}

/** The name within a dump of what is served at `url`. */
export function fileNameOf(url: string): string {
  return decodePath(url).slice(1);
}

/** The name of the compressed copy of what is served at `url`. */
export function encodedNameOf(url: string, encoding: Encoding): string {
  return fileNameOf(url) + SUFFIXES[encoding];
}

/** The name of the delta that turns the version at `baseUrl` into `url`. */
export function deltaNameOf(url: string, baseUrl: string): string {
  return `${fileNameOf(url)}.${fingerprintIn(baseUrl)}.dcz`;
}

/**
 * The name that content has in the staging folder until it is moved into place.
 */
export function stagedNameOf(integrity: string): string {
  const digest = fromBase64(integrity.slice("sha384-".length));
  return `${STAGING_NAME}/${toHex(digest)}`;
}

/** The names of the compressed copies of the file at `url`, and of its deltas. */
export function siblingNamesOf(url: string, file: ManifestFile): string[] {
  const { encodings, deltas } = file;
  return [
    ...(encodings ?? []).map((encoding) => encodedNameOf(url, encoding)),
    ...Object.keys(deltas ?? {}).map((base) => deltaNameOf(url, base)),
  ];
}
