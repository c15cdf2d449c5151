// Works out what a dump holds, without changing the disk.
import type { Body } from "../assets/body.ts";
import { integrityOf, withoutFingerprint } from "../assets/fingerprints.ts";
import { groupBy } from "../collections.ts";
import { type Deltas, Effort, takesDeltas } from "../compression/deltas.ts";
import type { Variants } from "../compression/variants.ts";
import type { ServerSettings } from "../http/server.ts";
import type { Islands } from "../islands/islands.ts";
import type { Published, Snapshot } from "../snapshot/snapshot.ts";
import type { Bytes } from "../text/bytes.ts";
import {
  deltaNameOf,
  type DumpFolder,
  fileNameOf,
  SUFFIXES,
} from "./folder.ts";
import { islandsNameOf, writeIslands } from "./islands.ts";
import {
  FORMAT,
  type Manifest,
  type ManifestAsset,
  type ManifestFile,
  type Release,
  withUrls,
} from "./manifest.ts";
import { readBody } from "./read.ts";

/** What a dump is made from. */
export interface DumpSource {
  readonly snapshot: Snapshot;
  readonly settings: ServerSettings;
  readonly variants: Variants;
  readonly deltas: Deltas;
}

/** What is asked of a dump, and what its folder holds so far. */
export interface DumpRequest {
  readonly folder: DumpFolder;
  readonly previous: Manifest | undefined;
  readonly includePristine: boolean;
  readonly compress: boolean;
  readonly keep: number;
}

/** A manifest, and the files to write for it, by name. */
export interface Plan {
  readonly manifest: Manifest;
  /** Named by their content, so they can appear before the manifest does. */
  readonly versioned: Map<string, Bytes>;
  /** Pages and the like, which replace those of the release before. */
  readonly plain: Map<string, Bytes>;
}

/** Plans the dump of `source`. */
export async function planDump(
  source: DumpSource,
  request: DumpRequest,
): Promise<Plan> {
  const { snapshot, settings: { hosts, headers } } = source;
  const { base, prefix, fallback, pins, islands, assets, aliases } =
    snapshot.contents;
  const withoutBase = (url: string): string => url.slice(base.length);
  const bodies = new Map(
    [...bodiesByUrl(snapshot, request.includePristine)]
      .map(([url, body]) => [withoutBase(url), body]),
  );
  const earlier = earlierReleases(bodies, request);
  const bases = groupBy(
    Object.entries(Object.assign({}, ...earlier) as Release),
    ([url]) => withoutFingerprint(url),
  );
  const versioned = new Map<string, Bytes>();
  const plain = new Map<string, Bytes>();
  const files: Record<string, ManifestFile> = {};

  for (const [url, body] of sorted(bodies)) {
    const { contentType: type, bytes, integrity } = body;
    const isVersioned = snapshot.route(base + url)!.isVersioned;
    const into = isVersioned ? versioned : plain;
    into.set(fileNameOf(url), bytes);
    files[url] = {
      type,
      size: bytes.length,
      versioned: isVersioned,
      integrity,
    };
    if (!request.compress) continue;

    const forms = await source.variants.all(body);
    for (const [encoding, encoded] of forms) {
      into.set(fileNameOf(url) + SUFFIXES[encoding], encoded);
    }
    const deltas: Record<string, string> = {};
    const candidates = isVersioned && takesDeltas(body) &&
      bases.get(withoutFingerprint(url));
    for (const [baseUrl, file] of candidates || []) {
      if (baseUrl in deltas || bodies.has(baseUrl)) continue;
      const before = await readBody(request.folder, baseUrl, file);
      const delta = await source.deltas.between(before, body, Effort.inAdvance);
      if (!delta) continue;
      into.set(deltaNameOf(url, baseUrl), delta);
      deltas[baseUrl] = await integrityOf(delta);
    }
    files[url] = {
      ...files[url],
      encodings: forms.map(([encoding]) => encoding),
      deltas: Object.keys(deltas).length > 0 ? deltas : undefined,
    };
  }

  const manifest: Manifest = {
    format: FORMAT,
    base: base || undefined,
    prefix,
    fallback,
    hosts,
    headers,
    importMap: pins ? Object.fromEntries(pins) : null,
    islands: islands && await addIslands(islands, versioned),
    assets: Object.fromEntries(
      sorted(assets).map((
        [path, published],
      ) => [path, withUrls(describe(published), withoutBase)]),
    ),
    aliases: Object.fromEntries(sorted(aliases)),
    files,
    earlier,
  };
  return { manifest, versioned, plain };
}

/** Adds the file for `islands` to `files`, and gives its integrity. */
async function addIslands(
  islands: Islands,
  files: Map<string, Bytes>,
): Promise<string> {
  const bytes = writeIslands(islands);
  const integrity = await integrityOf(bytes);
  files.set(islandsNameOf(integrity), bytes);
  return integrity;
}

function bodiesByUrl(
  snapshot: Snapshot,
  includePristine: boolean,
): Map<string, Body> {
  const bodies = new Map(snapshot.bodies.map((body) => [body.url, body]));
  for (const published of snapshot.contents.assets.values()) {
    const { asset: { pathVersioned, pathUnversioned }, body } = published;
    if (pathVersioned === pathUnversioned) {
      if (!includePristine) bodies.delete(pathUnversioned);
    } else if (body && published.hasPlainName) {
      bodies.set(pathUnversioned, body);
    }
  }
  return bodies;
}

/** Of a release that is no longer current, only versioned files remain. */
function earlierReleases(
  bodies: ReadonlyMap<string, Body>,
  { previous, keep }: DumpRequest,
): Release[] {
  if (!previous) return [];
  const entries = Object.entries(previous.files);
  const isRepeat = entries.length === bodies.size &&
    entries.every(([url, file]) =>
      bodies.get(url)?.integrity === file.integrity
    );
  const replaced = entries.filter(([, file]) => file.versioned)
    .map(([url, file]) => [url, { ...file, deltas: undefined }]);
  return [
    ...isRepeat ? [] : [Object.fromEntries(replaced)],
    ...previous.earlier,
  ]
    .slice(0, keep - 1);
}

function describe(published: Published): ManifestAsset {
  const { asset, isModule, isClassic, imports, preloads, stylesheets } =
    published;
  return {
    url: asset.pathVersioned,
    unversionedUrl: asset.pathUnversioned,
    integrity: asset.integrity,
    type: asset.contentType,
    entry: asset.isEntry,
    module: isModule,
    classic: isClassic,
    imports,
    preloads,
    stylesheets,
  };
}

function sorted<T>(map: ReadonlyMap<string, T>): [string, T][] {
  return [...map].sort(([a], [b]) => a < b ? -1 : 1);
}
