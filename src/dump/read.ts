// Reads the files of a dump, and trusts none that it has not checked.
import type { Body, OnDisk } from "../assets/body.ts";
import {
  fingerprintIn,
  fingerprintOf,
  integrityOf,
} from "../assets/fingerprints.ts";
import { isCompressible } from "../compression/variants.ts";
import { DumpError } from "../errors.ts";
import { fileStatus } from "../platform/files.ts";
import { decompress, type Encoding } from "../platform/zlib.ts";
import { MANIFEST_NAME } from "../sources/listing.ts";
import { type Bytes, sameBytes } from "../text/bytes.ts";
import {
  type DumpFolder,
  fileNameOf,
  stagedNameOf,
  SUFFIXES,
} from "./folder.ts";
import { type ManifestFile, readManifest } from "./manifest.ts";
import { storedBody } from "./stored.ts";

/** Media of more than this stay on disk. */
const MAX_HELD_BYTES = 256 * 1024;

/** The checked content that a dump has for `url`, which is served below `base`. */
export async function readBody(
  folder: DumpFolder,
  url: string,
  { type: contentType, size, versioned, integrity }: ManifestFile,
  base = "",
): Promise<Body> {
  const name = fileNameOf(url);
  const fingerprint = versioned && fingerprintIn(url) ||
    fingerprintOf(integrity);
  const description = {
    url: base + url,
    size,
    contentType,
    fingerprint,
    integrity,
  };

  if (size > MAX_HELD_BYTES && !isCompressible(contentType)) {
    const paths = namesFor(name, integrity).map((n) => folder.locateToRead(n));
    const stored = await storedBody(
      description,
      paths,
      successorOf(folder, { integrity, base }),
    );
    // Else it is damaged, or is in an executable and can only be read whole.
    if (stored) return stored;
  }
  const bytes = await readVerified(folder, name, integrity);
  return { ...description, bytes, size: bytes.length };
}

/** Gives the body that the folder has for a plain URL by now, if that is another. */
function successorOf(
  folder: DumpFolder,
  { integrity, base }: { integrity: string; base: string },
): OnDisk["successor"] {
  async function read(plainUrl: string): Promise<Body | undefined> {
    const { assets = {}, files = {} } = readManifest(folder) ?? {};
    const { url = plainUrl } = Object.values(assets)
      .find(({ unversionedUrl }) => unversionedUrl === plainUrl) ?? {};
    const file = files[url];
    const isOther = file && file.integrity !== integrity;
    return isOther ? await readBody(folder, url, file, base) : undefined;
  }

  let latest: { stamp: unknown; body: Promise<Body | undefined> } | undefined;
  return (url) => {
    const stamp = fileStatus(folder.locate(MANIFEST_NAME))?.stamp;
    if (!latest || latest.stamp !== stamp) {
      latest = {
        stamp,
        body: read(url.slice(base.length)).catch(() => undefined),
      };
    }
    return latest.body;
  };
}

/** A dump that was stopped just after its commit has files still waiting. */
function namesFor(name: string, integrity: string): string[] {
  return [name, stagedNameOf(integrity)];
}

/** The content of the file `name`; throws unless it has that integrity. */
export async function readVerified(
  folder: DumpFolder,
  name: string,
  integrity: string,
): Promise<Bytes> {
  for (const candidate of namesFor(name, integrity)) {
    const bytes = folder.read(candidate);
    if (bytes && await integrityOf(bytes) === integrity) return bytes;
  }
  throw mismatch(folder, name);
}

/** A compressed sibling; throws unless it gives back `bytes`. */
export function readEncoded(
  folder: DumpFolder,
  { url, bytes }: Pick<Body, "url" | "bytes">,
  encoding: Encoding,
): Bytes {
  const name = fileNameOf(url) + SUFFIXES[encoding];
  const encoded = folder.read(name);
  try {
    if (sameBytes(decompress(encoded!, encoding, bytes.length), bytes)) {
      return encoded!;
    }
  } catch {
    // Not decompressing is one more way of not matching.
  }
  throw mismatch(folder, name);
}

function mismatch(folder: DumpFolder, name: string): DumpError {
  const reason = folder.read(name)
    ? "its content is not what the manifest says"
    : "it is missing";
  return damaged(folder, name, reason);
}

/** The error for a file of the dump that is not as it should be. */
export function damaged(
  folder: DumpFolder,
  name: string,
  reason: string,
): DumpError {
  return new DumpError(`A file of the dump is damaged: ${reason}`, {
    file: folder.locate(name),
    fix: "Restore the file, or dump again with clear: true",
  });
}
