// Works out what a dump holds, without changing the disk.
import type { Body } from "../assets/body.ts";
import { integrityOf, withoutFingerprint } from "../assets/fingerprints.ts";
import { groupBy } from "../collections.ts";
import { type Deltas, Effort, takesDeltas } from "../compression/deltas.ts";
import type { Variants } from "../compression/variants.ts";
import type { ServerSettings } from "../http/server.ts";
import type { Islands } from "../islands/islands.ts";
import type { Encoding } from "../platform/zlib.ts";
import type { Published, Snapshot } from "../snapshot/snapshot.ts";
import type { Bytes } from "../text/bytes.ts";
import {
  deltaNameOf,
  type DumpFolder,
  encodedNameOf,
  fileNameOf,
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
interface DumpRequest {
  readonly folder: DumpFolder;
  readonly previous: Manifest | undefined;
  readonly includePristine: boolean;
  readonly compress: boolean;
  readonly keep: number;
}

/** A manifest, and the files to write for it, by name. */
export interface DumpPlan {
  readonly manifest: Manifest;
  /** Named by their content, so they can appear before the manifest does. */
  readonly versioned: Map<string, Bytes>;
  /**
   * Files with no fingerprint, such as pages, which overwrite the last
   * release's.
   */
  readonly plain: Map<string, Bytes>;
}

/** A file to write, and the map of the plan that its siblings go into. */
interface PlannedFile {
  readonly url: string;
  readonly body: Body;
  readonly into: Map<string, Bytes>;
}

/** Plans the dump of `source`. */
export async function planDump(
  source: DumpSource,
  request: DumpRequest,
): Promise<DumpPlan> {
  const { snapshot, settings: { hosts, headers } } = source;
  const { base, prefix, fallback, pins, islands, assets, aliases } =
    snapshot.contents;
  const withoutBase = (url: string): string => url.slice(base.length);
  const bodies = new Map(
    [...bodiesByUrl(snapshot, request.includePristine)]
      .map(([url, body]) => [withoutBase(url), body]),
  );
  const earlier = earlierReleases(bodies, request);
  const earlierFiles: Release = Object.assign({}, ...earlier);
  const earlierByName = groupBy(
    Object.entries(earlierFiles).filter(([url]) => !bodies.has(url)),
    ([url]) => withoutFingerprint(url),
  );

  const versioned = new Map<string, Bytes>();
  const plain = new Map<string, Bytes>();
  const files: Record<string, ManifestFile> = {};
  for (const [url, body] of sortedEntries(bodies)) {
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

    const file = { url, body, into };
    const encodings = await addEncodings(file, source.variants);
    const versions = earlierByName.get(withoutFingerprint(url)) ?? [];
    const deltas = isVersioned && takesDeltas(body)
      ? await addDeltas(file, versions, request.folder, source.deltas)
      : undefined;
    files[url] = { ...files[url], encodings, deltas };
  }

  const manifestAssets = sortedEntries(assets).map(([path, published]) => {
    const asset = withUrls(manifestAssetOf(published), withoutBase);
    return [path, asset] as const;
  });
  const manifest: Manifest = {
    format: FORMAT,
    base: base || undefined,
    prefix,
    fallback,
    hosts,
    headers,
    importMap: pins ? Object.fromEntries(pins) : null,
    islands: islands && await addIslands(islands, versioned),
    assets: Object.fromEntries(manifestAssets),
    aliases: Object.fromEntries(sortedEntries(aliases)),
    files,
    earlier,
  };
  return { manifest, versioned, plain };
}

/** Adds the compressed siblings of a file, and returns their encodings. */
async function addEncodings(
  { url, body, into }: PlannedFile,
  variants: Variants,
): Promise<Encoding[]> {
  const forms = await variants.all(body);
  for (const [encoding, bytes] of forms) {
    into.set(encodedNameOf(url, encoding), bytes);
  }
  return forms.map(([encoding]) => encoding);
}

/** Adds a delta from each earlier version, and returns their integrities. */
async function addDeltas(
  { url, body, into }: PlannedFile,
  versions: readonly [url: string, ManifestFile][],
  folder: DumpFolder,
  deltas: Deltas,
): Promise<ManifestFile["deltas"]> {
  const integrities: Record<string, string> = {};
  for (const [baseUrl, file] of versions) {
    const base = await readBody(folder, baseUrl, file);
    const delta = await deltas.between(base, body, Effort.inAdvance);
    if (!delta) continue;
    into.set(deltaNameOf(url, baseUrl), delta);
    integrities[baseUrl] = await integrityOf(delta);
  }
  return Object.keys(integrities).length > 0 ? integrities : undefined;
}

/** Adds the file for `islands` to `files`, and returns its integrity. */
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
    const isPristine = pathVersioned === pathUnversioned;
    if (isPristine) {
      if (!includePristine) bodies.delete(pathUnversioned);
    } else if (body && published.hasPlainName) {
      bodies.set(pathUnversioned, body);
    }
  }
  return bodies;
}

/**
 * The earlier releases to keep, newest first. Only their versioned files
 * remain. Dumping the same files again does not count as a new release.
 */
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
  if (isRepeat) return previous.earlier.slice(0, keep - 1);

  const replaced: Release = Object.fromEntries(
    entries.filter(([, file]) => file.versioned)
      .map(([url, file]) => [url, { ...file, deltas: undefined }]),
  );
  return [replaced, ...previous.earlier].slice(0, keep - 1);
}

function manifestAssetOf(published: Published): ManifestAsset {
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

function sortedEntries<T>(map: ReadonlyMap<string, T>): [string, T][] {
  return [...map].sort(([a], [b]) => a < b ? -1 : 1);
}
