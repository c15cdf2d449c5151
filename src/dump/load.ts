// Reads a dump back, and trusts nothing that it has not checked.
import type { Deltas } from "../compression/deltas.ts";
import { isCompressible, type Variants } from "../compression/variants.ts";
import { AssetError, AssetNotFoundError, DumpError } from "../errors.ts";
import { createAsset } from "../pipeline/asset.ts";
import {
  type Body,
  fingerprintIn,
  fingerprintOf,
  integrityOf,
} from "../pipeline/body.ts";
import { fileStatus } from "../platform/files.ts";
import { decompress, type Encoding } from "../platform/zlib.ts";
import { assetHostOf, type Settings } from "../settings.ts";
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
  withUrls,
} from "./manifest.ts";
import { storedBody } from "./stored.ts";

/** Media of more than this stay on disk. */
const MAX_HELD_BYTES = 256 * 1024;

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
  settings: Settings,
  { variants, deltas }: { variants: Variants; deltas: Deltas },
): Promise<Snapshot> {
  const { base = "", prefix, importMap, files } = manifest;
  const all: Release = Object.assign({}, ...manifest.earlier, files);
  const versionedUrls = new Map(
    Object.values(manifest.assets).map((a) => [a.unversionedUrl, a.url]),
  );
  const bodies = new Map<string, Body>();
  for (const [url, file] of Object.entries(all)) {
    // A plain name is a copy, for servers that only know files.
    if ((versionedUrls.get(url) ?? url) !== url) continue;
    const body = await readBody(folder, url, file, base);
    bodies.set(url, body);
    // Pristine files are small, and their siblings may be a release behind.
    if (versionedUrls.has(url) || !file.encodings) continue;
    Object.assign(variants.of(body), { br: null, gzip: null });
    for (const encoding of file.encodings) {
      variants.of(body)[encoding] = readEncoded(folder, {
        url,
        bytes: body.bytes,
      }, encoding);
    }
  }
  for (const [url, file] of Object.entries(files)) {
    for (const [baseUrl, integrity] of Object.entries(file.deltas ?? {})) {
      const [before, body] = [bodies.get(baseUrl), bodies.get(url)];
      if (!before || !body) continue;
      const name = deltaNameOf(url, baseUrl);
      deltas.adopt(before, body, await readVerified(folder, name, integrity));
    }
  }

  const assets = publishedAssets(folder, manifest, bodies);
  const bodiesWhere = (test: (url: string) => boolean): Body[] =>
    [...bodies].filter(([url]) => test(url)).map(([, body]) => body);
  const isCurrent = (url: string): boolean => Object.hasOwn(files, url);
  const snapshot = new Snapshot({
    base,
    prefix,
    fallback: settings.fallback === true ? undefined : settings.fallback,
    pins: importMap ? new Map(Object.entries(importMap)) : undefined,
    assets,
    aliases: new Map(Object.entries(manifest.aliases)),
    extras: bodiesWhere((url) => isCurrent(url) && !versionedUrls.has(url)),
    deferred: new Map(),
    earlier: bodiesWhere((url) => !isCurrent(url)),
    errors: [],
    warnings: hostProblems(manifest, settings),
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

  // This throws for a fallback page that the dump does not have.
  if (snapshot.contents.fallback) snapshot.get(snapshot.contents.fallback);
  return snapshot;
}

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
      successorOf(folder, url, { integrity, base }),
    );
    // Else it is damaged, or is in an executable and can only be read whole.
    if (stored) return stored;
  }
  const bytes = await readVerified(folder, name, integrity);
  return { ...description, bytes, size: bytes.length };
}

/** Gives the body that the folder's manifest has for `url` by now, if that is another. */
function successorOf(
  folder: DumpFolder,
  url: string,
  { integrity, base }: { integrity: string; base: string },
): () => Promise<Body | undefined> {
  async function read(): Promise<Body | undefined> {
    const file = readManifest(folder)?.files[url];
    const isOther = file && file.integrity !== integrity;
    return isOther ? await readBody(folder, url, file, base) : undefined;
  }

  let latest: { stamp: unknown; body: Promise<Body | undefined> } | undefined;
  return () => {
    const stamp = fileStatus(folder.locate(MANIFEST_NAME))?.stamp;
    if (!latest || latest.stamp !== stamp) {
      latest = { stamp, body: read().catch(() => undefined) };
    }
    return latest.body;
  };
}

function hostProblems(manifest: Manifest, settings: Settings): AssetError[] {
  if (assetHostOf(manifest.hosts) === settings.assetHost) return [];
  return [
    new AssetError(
      "The dump was made for other hosts. A host with a path is written into stylesheets and scripts, which may now load from the wrong place",
      { path: "/", fix: 'Dump again, with the same "hosts" option' },
    ),
  ];
}

function publishedAssets(
  folder: DumpFolder,
  { assets, files, base = "" }: Manifest,
  bodies: ReadonlyMap<string, Body>,
): Map<string, Published> {
  const published = new Map<string, Published>();
  for (const [path, stored] of Object.entries(assets)) {
    const entry = withUrls(stored, (url) => base + url);
    const { url, unversionedUrl, integrity, type: contentType } = entry;
    const body = bodies.get(stored.url);
    const isLeftOut = !body && url === unversionedUrl;
    if (!isLeftOut && body?.integrity !== integrity) {
      throw damaged(folder, MANIFEST_NAME, `it has no file for "${path}"`);
    }
    const fingerprint = fingerprintOf(integrity);
    const asset = createAsset(
      body ??
        {
          url,
          bytes: new Uint8Array(),
          size: 0,
          contentType,
          fingerprint,
          integrity,
        },
      {
        path,
        pathUnversioned: unversionedUrl,
        contentType,
        isEntry: entry.entry,
        errors: [],
      },
    );
    const { module: isModule, imports, preloads, stylesheets } = entry;
    const hasPlainName = Object.hasOwn(files, stored.unversionedUrl);
    const loading = { isModule, imports, preloads, stylesheets };
    published.set(path, { asset, body, hasPlainName, ...loading });
  }
  return published;
}

/** A dump that was stopped just after its commit has files still waiting. */
function namesFor(name: string, integrity: string): string[] {
  return [name, stagedNameOf(integrity)];
}

async function readVerified(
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

function readEncoded(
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

function damaged(folder: DumpFolder, name: string, reason: string): DumpError {
  return new DumpError(`A file of the dump is damaged: ${reason}`, {
    file: folder.locate(name),
    fix: "Restore the file, or dump again with clear: true",
  });
}
