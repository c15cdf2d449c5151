// Makes a snapshot of a dump.
import { createAsset } from "../assets/asset.ts";
import type { Body } from "../assets/body.ts";
import { fingerprintOf } from "../assets/fingerprints.ts";
import type { Deltas } from "../compression/deltas.ts";
import type { Variants } from "../compression/variants.ts";
import { AssetError, AssetNotFoundError, DumpError } from "../errors.ts";
import { assetHostOf, type Settings } from "../settings.ts";
import { type Published, Snapshot } from "../snapshot/snapshot.ts";
import { MANIFEST_NAME } from "../sources/listing.ts";
import { nearest } from "../text/nearest.ts";
import { deltaNameOf, DumpFolder } from "./folder.ts";
import { islandsNameOf, readIslands } from "./islands.ts";
import {
  type Manifest,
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
  const { base = "", prefix, importMap, islands, files } = manifest;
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
      const { bytes } = body;
      variants.of(body)[encoding] = readEncoded(
        folder,
        { url, bytes },
        encoding,
      );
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
    islands: islands === undefined ? undefined : readIslands(
      await readVerified(folder, islandsNameOf(islands), islands),
    ),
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
    const {
      module: isModule,
      classic: isClassic,
      imports,
      preloads,
      stylesheets,
    } = entry;
    const hasPlainName = Object.hasOwn(files, stored.unversionedUrl);
    const loading = { isModule, isClassic, imports, preloads, stylesheets };
    published.set(path, { asset, body, hasPlainName, ...loading });
  }
  return published;
}
