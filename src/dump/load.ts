// Loads a dump as a snapshot.
import { createAsset } from "../assets/asset.ts";
import type { Body } from "../assets/body.ts";
import { fingerprintOf } from "../assets/fingerprints.ts";
import type { Deltas } from "../compression/deltas.ts";
import { ENCODINGS, type Variants } from "../compression/variants.ts";
import { AssetError, AssetNotFoundError, DumpError } from "../errors.ts";
import type { Islands } from "../islands/islands.ts";
import { assetHostOf, type Settings } from "../settings.ts";
import { type Published, Snapshot } from "../snapshot/snapshot.ts";
import { MANIFEST_NAME } from "../sources/listing.ts";
import { nearest } from "../text/nearest.ts";
import { deltaNameOf, DumpFolder } from "./folder.ts";
import { islandsNameOf, readIslands } from "./islands.ts";
import {
  type Manifest,
  type ManifestAsset,
  readManifest,
  type Release,
  withUrls,
} from "./manifest.ts";
import { damaged, readBody, readEncoded, readVerified } from "./read.ts";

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
  const versionedUrls = new Map(
    Object.values(manifest.assets)
      .map(({ unversionedUrl, url }) => [unversionedUrl, url]),
  );
  const bodies = await loadBodies(
    { folder, manifest },
    versionedUrls,
    variants,
  );
  await loadDeltas({ folder, manifest }, bodies, deltas);
  const assets = publishedAssets(folder, manifest, bodies);

  const extras: Body[] = [];
  const earlier: Body[] = [];
  for (const [url, body] of bodies) {
    if (!Object.hasOwn(files, url)) earlier.push(body);
    else if (!versionedUrls.has(url)) extras.push(body);
  }

  const snapshot = new Snapshot({
    base,
    prefix,
    fallback: settings.fallback === true ? undefined : settings.fallback,
    pins: importMap ? new Map(Object.entries(importMap)) : undefined,
    islands: await loadIslands({ folder, manifest }),
    assets,
    aliases: new Map(Object.entries(manifest.aliases)),
    extras,
    deferred: new Map(),
    earlier,
    errors: [],
    warnings: hostProblems(manifest, settings),
    explainMissing: (path) => notInDump(path, folder, assets.keys()),
  });

  // This throws for a fallback page that the dump does not have.
  if (snapshot.contents.fallback) snapshot.get(snapshot.contents.fallback);
  return snapshot;
}

/**
 * The bodies of every release by URL. Their compressed siblings go to
 * `variants`. `versionedUrls` has the URL of each asset by its plain one.
 */
async function loadBodies(
  { folder, manifest }: OpenDump,
  versionedUrls: ReadonlyMap<string, string>,
  variants: Variants,
): Promise<Map<string, Body>> {
  const files: Release = Object.assign({}, ...manifest.earlier, manifest.files);
  const bodies = new Map<string, Body>();
  for (const [url, file] of Object.entries(files)) {
    // A copy under a plain name is only there for static file servers.
    const versionedUrl = versionedUrls.get(url);
    if (versionedUrl !== undefined && versionedUrl !== url) continue;

    const body = await readBody(folder, url, file, manifest.base);
    bodies.set(url, body);

    // Pristine files are small, and their siblings may be a release behind.
    const isPristine = versionedUrl === url;
    if (isPristine || !file.encodings) continue;

    // An encoding with no sibling did not shrink the file, so is not tried again.
    const encoded = variants.of(body);
    for (const encoding of ENCODINGS) encoded[encoding] = null;
    for (const encoding of file.encodings) {
      encoded[encoding] = readEncoded(
        folder,
        { url, bytes: body.bytes },
        encoding,
      );
    }
  }
  return bodies;
}

async function loadDeltas(
  { folder, manifest }: OpenDump,
  bodies: ReadonlyMap<string, Body>,
  deltas: Deltas,
): Promise<void> {
  for (const [url, file] of Object.entries(manifest.files)) {
    for (const [baseUrl, integrity] of Object.entries(file.deltas ?? {})) {
      const base = bodies.get(baseUrl);
      const body = bodies.get(url);
      if (!base || !body) continue;
      const name = deltaNameOf(url, baseUrl);
      deltas.adopt(base, body, await readVerified(folder, name, integrity));
    }
  }
}

async function loadIslands(
  { folder, manifest }: OpenDump,
): Promise<Islands | undefined> {
  const integrity = manifest.islands;
  if (integrity === undefined) return undefined;
  const name = islandsNameOf(integrity);
  return readIslands(await readVerified(folder, name, integrity));
}

function notInDump(
  path: string,
  folder: DumpFolder,
  assetPaths: Iterable<string>,
): AssetError {
  const match = nearest(path, assetPaths);
  const fix = match
    ? `Did you mean "${match}"?`
    : "Make it an entry and dump again, or correct the path";
  return new AssetNotFoundError(
    `Cannot find "${path}" in the dump ${folder.path}`,
    { path, fix },
  );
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
    const body = bodies.get(stored.url);
    // `includePristine: false` leaves out the files with no fingerprint.
    const isLeftOut = !body && entry.url === entry.unversionedUrl;
    if (!isLeftOut && body?.integrity !== entry.integrity) {
      throw damaged(folder, MANIFEST_NAME, `it has no file for "${path}"`);
    }

    const asset = createAsset(body ?? emptyBodyFor(entry), {
      path,
      pathUnversioned: entry.unversionedUrl,
      contentType: entry.type,
      isEntry: entry.entry,
      errors: [],
    });
    published.set(path, {
      asset,
      body,
      hasPlainName: Object.hasOwn(files, stored.unversionedUrl),
      isModule: entry.module,
      isClassic: entry.classic,
      imports: entry.imports,
      preloads: entry.preloads,
      stylesheets: entry.stylesheets,
    });
  }
  return published;
}

/** Describes an asset whose file was left out of the dump. */
function emptyBodyFor({ url, type, integrity }: ManifestAsset): Body {
  return {
    url,
    bytes: new Uint8Array(),
    size: 0,
    contentType: type,
    fingerprint: fingerprintOf(integrity),
    integrity,
  };
}
