// Reads the files of a dump, checking each against the manifest.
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
  encodedNameOf,
  fileNameOf,
  stagedNameOf,
} from "./folder.ts";
import { type ManifestFile, readManifest } from "./manifest.ts";
import { storedBody } from "./stored.ts";

/** Media files larger than this stay on disk instead of in memory. */
const MAX_HELD_BYTES = 256 * 1024;

/** Reads and checks the body that a dump has for `url`, served below `base`. */
export async function readBody(
  folder: DumpFolder,
  url: string,
  { type: contentType, size, versioned, integrity }: ManifestFile,
  base = "",
): Promise<Body> {
  const name = fileNameOf(url);
  const urlFingerprint = versioned ? fingerprintIn(url) : undefined;
  const fingerprint = urlFingerprint ?? fingerprintOf(integrity);
  const description = {
    url: base + url,
    size,
    contentType,
    fingerprint,
    integrity,
  };

  if (size > MAX_HELD_BYTES && !isCompressible(contentType)) {
    const paths = namesFor(name, integrity)
      .map((candidate) => folder.locateToRead(candidate));
    const successor = successorOf(folder, { integrity, base });
    const stored = await storedBody(description, paths, successor);
    if (stored) return stored;
    // It is damaged, or it is inside an executable and can only be read whole.
  }

  const bytes = await readVerified(folder, name, integrity);
  return { ...description, bytes, size: bytes.length };
}

/**
 * Returns a function that finds the body which a later dump into the same
 * folder has for a plain URL, if its content is not `integrity`.
 */
function successorOf(
  folder: DumpFolder,
  { integrity, base }: { integrity: string; base: string },
): OnDisk["successor"] {
  async function read(plainUrl: string): Promise<Body | undefined> {
    const { assets = {}, files = {} } = readManifest(folder) ?? {};
    const asset = Object.values(assets)
      .find(({ unversionedUrl }) => unversionedUrl === plainUrl);
    const url = asset?.url ?? plainUrl;
    const file = files[url];
    if (!file || file.integrity === integrity) return undefined;
    return await readBody(folder, url, file, base);
  }

  // The result is cached until the manifest changes.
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

/**
 * Where a file may be: a dump that was killed just after its commit has some
 * still in the staging folder.
 */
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

/** Reads a compressed sibling; throws unless it decompresses to `bytes`. */
export function readEncoded(
  folder: DumpFolder,
  { url, bytes }: Pick<Body, "url" | "bytes">,
  encoding: Encoding,
): Bytes {
  const name = encodedNameOf(url, encoding);
  const encoded = folder.read(name);
  try {
    if (sameBytes(decompress(encoded!, encoding, bytes.length), bytes)) {
      return encoded!;
    }
  } catch {
    // A missing or corrupt file is reported like any other mismatch.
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
