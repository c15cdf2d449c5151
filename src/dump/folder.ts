import { checkFolder } from "../arguments.ts";
import { fingerprintIn } from "../assets/fingerprints.ts";
import { DumpError, messageOf } from "../errors.ts";
import {
  absolutePath,
  dirname,
  isAbsent,
  isWithin,
  join,
  readFile,
  realPath,
} from "../platform/files.ts";
import { STAGING_NAME } from "../sources/listing.ts";
import { decodePath } from "../sources/paths.ts";
import { type Bytes, fromBase64, toHex } from "../text/bytes.ts";
import type { ManifestFile } from "./manifest.ts";

/** The endings of compressed siblings. */
export const SUFFIXES = { br: ".br", gzip: ".gz" } as const;

/** A dump's folder. No name, and no link in it, leads out of it. */
export class DumpFolder {
  /** Its real path. */
  readonly path: string;

  constructor(dir: string | URL) {
    this.path = realPath(absolutePath(checkFolder(dir, "A dump's folder")));
  }

  /** Where the file `name` is or would be. */
  locate(name: string): string {
    const file = join(this.path, name);
    this.#confine(file, realPath(dirname(file)));
    return file;
  }

  /** The same for a file to read, which may itself be a link. */
  locateToRead(name: string): string {
    const file = this.locate(name);
    this.#confine(file, realPath(file));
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

  #confine(file: string, real: string): void {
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

/** The name of the delta that turns the version at `baseUrl` into `url`. */
export function deltaNameOf(url: string, baseUrl: string): string {
  return `${fileNameOf(url)}.${fingerprintIn(baseUrl)}.dcz`;
}

/** The name under which content waits until its dump is committed. */
export function stagedNameOf(integrity: string): string {
  return `${STAGING_NAME}/${
    toHex(fromBase64(integrity.slice("sha384-".length)))
  }`;
}

/** The names of the file at `url` and of its siblings. */
export function namesOf(url: string, file: ManifestFile): string[] {
  const name = fileNameOf(url);
  return [
    name,
    ...(file.encodings ?? []).map((encoding) => name + SUFFIXES[encoding]),
    ...Object.keys(file.deltas ?? {}).map((base) => deltaNameOf(url, base)),
  ];
}
