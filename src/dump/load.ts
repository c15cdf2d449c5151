// Reads a dump back, and trusts nothing that it has not checked.
import type { Deltas } from "../compression/deltas.ts";
import type { Variants } from "../compression/variants.ts";
import { AssetNotFoundError, DumpError } from "../errors.ts";
import { createAsset } from "../pipeline/asset.ts";
import {
  type Body,
  fingerprintIn,
  fingerprintOf,
  integrityOf,
} from "../pipeline/body.ts";
import { decompress, type Encoding } from "../platform/zlib.ts";
import { type Published, Snapshot } from "../snapshot/snapshot.ts";
import { MANIFEST_NAME } from "../sources/listing.ts";
import { type Bytes, sameBytes } from "../text/bytes.ts";
import { nearest } from "../text/nearest.ts";
import {
  deltaNameOf,
  DumpFolder,
  fileNameOf,
  stagedNameOf,
  SUFFIXES,
} from "./folder.ts";
import {
  type Manifest,
  type ManifestFile,
  readManifest,
  type Release,
} from "./manifest.ts";

/** A dump whose manifest has been read. */
export interface OpenDump {
  readonly folder: DumpFolder;
  readonly manifest: Manifest;
}

/** Opens the folder `dir`, which must be a dump. */
export function openDump(dir: string | URL): OpenDump {
  const folder = new DumpFolder(dir);
  const manifest = readManifest(folder);
  if (manifest) return { folder, manifest };
  throw new DumpError(`The folder is no dump: it has no ${MANIFEST_NAME}`, {
    file: folder.path,
    fix: "Write one with darkroom.dump(), or correct the path",
  });
}

/** The snapshot of a dump. Its compressed files go to `variants` and `deltas`. */
export async function loadSnapshot(
  { folder, manifest }: OpenDump,
  { variants, deltas }: { variants: Variants; deltas: Deltas },
): Promise<Snapshot> {
  const { prefix, importMap, files } = manifest;
  const all: Release = Object.assign({}, ...manifest.earlier, files);
  const versionedUrls = new Map(
    Object.values(manifest.assets).map((a) => [a.unversionedUrl, a.url]),
  );
  const bodies = new Map<string, Body>();
  for (const [url, file] of Object.entries(all)) {
    // A plain name is a copy, for servers that only know files.
    if ((versionedUrls.get(url) ?? url) !== url) continue;
    const body = await readBody(folder, url, file);
    bodies.set(url, body);
    // Pristine files are small, and their siblings may be a release behind.
    if (versionedUrls.has(url) || !file.encodings) continue;
    Object.assign(variants.of(body), { br: null, gzip: null });
    for (const encoding of file.encodings) {
      variants.of(body)[encoding] = readEncoded(folder, body, encoding);
    }
  }
  for (const [url, file] of Object.entries(files)) {
    for (const [baseUrl, integrity] of Object.entries(file.deltas ?? {})) {
      const [base, body] = [bodies.get(baseUrl), bodies.get(url)];
      if (!base || !body) continue;
      const name = deltaNameOf(url, baseUrl);
      deltas.adopt(base, body, await readVerified(folder, name, integrity));
    }
  }

  const assets = publishedAssets(folder, manifest, bodies);
  const current = (body: Body): boolean => Object.hasOwn(files, body.url);
  return new Snapshot({
    prefix,
    pins: importMap ? new Map(Object.entries(importMap)) : undefined,
    assets,
    aliases: new Map(Object.entries(manifest.aliases)),
    extras: [...bodies.values()]
      .filter((body) => current(body) && !versionedUrls.has(body.url)),
    deferred: new Map(),
    earlier: [...bodies.values()].filter((body) => !current(body)),
    errors: [],
    warnings: [],
    explainMissing(path) {
      const match = nearest(path, assets.keys());
      return new AssetNotFoundError(
        `Cannot find "${path}" in the dump ${folder.path}`,
        {
          path,
          fix: match
            ? `Did you mean "${match}"?`
            : "Make it an entry and dump again, or correct the path",
        },
      );
    },
  });
}

/** The checked content that a dump serves at `url`. */
export async function readBody(
  folder: DumpFolder,
  url: string,
  { type: contentType, versioned, integrity }: ManifestFile,
): Promise<Body> {
  const bytes = await readVerified(folder, fileNameOf(url), integrity);
  const fingerprint = versioned && fingerprintIn(url) ||
    fingerprintOf(integrity);
  return { url, bytes, contentType, fingerprint, integrity };
}

function publishedAssets(
  folder: DumpFolder,
  { assets, files }: Manifest,
  bodies: ReadonlyMap<string, Body>,
): Map<string, Published> {
  const published = new Map<string, Published>();
  for (const [path, entry] of Object.entries(assets)) {
    const { url, unversionedUrl, integrity, type: contentType } = entry;
    const body = bodies.get(url);
    const isLeftOut = !body && url === unversionedUrl;
    if (!isLeftOut && body?.integrity !== integrity) {
      throw damaged(folder, MANIFEST_NAME, `it has no file for "${path}"`);
    }
    const fingerprint = fingerprintOf(integrity);
    const asset = createAsset(
      body ??
        { url, bytes: new Uint8Array(), contentType, fingerprint, integrity },
      {
        path,
        pathUnversioned: unversionedUrl,
        contentType,
        isEntry: entry.entry,
        errors: [],
      },
    );
    const { module: isModule, imports, preloads, stylesheets } = entry;
    const hasPlainName = Object.hasOwn(files, unversionedUrl);
    const loading = { isModule, imports, preloads, stylesheets };
    published.set(path, { asset, body, hasPlainName, ...loading });
  }
  return published;
}

async function readVerified(
  folder: DumpFolder,
  name: string,
  integrity: string,
): Promise<Bytes> {
  // A dump that was stopped just after its commit has files still waiting.
  for (const candidate of [name, stagedNameOf(integrity)]) {
    const bytes = folder.read(candidate);
    if (bytes && await integrityOf(bytes) === integrity) return bytes;
  }
  throw mismatch(folder, name);
}

function readEncoded(
  folder: DumpFolder,
  { url, bytes }: Body,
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

function damaged(folder: DumpFolder, name: string, reason: string): DumpError {
  return new DumpError(`A file of the dump is damaged: ${reason}`, {
    file: folder.locate(name),
    fix: "Restore the file, or dump again with clear: true",
  });
}
