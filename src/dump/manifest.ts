// The manifest of a dump. Its format is a promise: see docs/manifest.md.
import { isRecord } from "../arguments.ts";
import type { BrowserImport, Companion } from "../assets/loading.ts";
import { DumpError, messageOf } from "../errors.ts";
import type { Encoding } from "../platform/zlib.ts";
import { MANIFEST_NAME } from "../sources/listing.ts";
import { canonicalPath } from "../sources/paths.ts";
import { decodeText } from "../text/bytes.ts";
import type { DumpFolder } from "./folder.ts";

/** The format that this version writes, and the newest that it reads. */
export const FORMAT = 1;

/** An asset, by what a template needs of it. */
export interface ManifestAsset {
  readonly url: string;
  readonly unversionedUrl: string;
  readonly integrity: string;
  readonly type: string;
  readonly entry: boolean;
  readonly module: boolean;
  readonly classic?: boolean | undefined;
  readonly imports: readonly BrowserImport[];
  readonly preloads: readonly Companion[];
  readonly stylesheets: readonly Companion[];
}

/** A file, by what a server needs of it. */
export interface ManifestFile {
  readonly type: string;
  readonly size: number;
  /** Whether its URL has a fingerprint, and so never another content. */
  readonly versioned: boolean;
  readonly integrity: string;
  /** The siblings that it has, in a dump with `compress`. */
  readonly encodings?: readonly Encoding[] | undefined;
  /** The integrity of each delta to it, by the URL of the version before. */
  readonly deltas?: Readonly<Record<string, string>> | undefined;
}

/** The files of one release, by URL. */
export type Release = Readonly<Record<string, ManifestFile>>;

/** What `darkroom-manifest.json` holds. */
export interface Manifest {
  readonly format: number;
  /** Absent without the option. No URL in the manifest starts with it. */
  readonly base?: string | undefined;
  readonly prefix: string;
  /** The logical path of the fallback page, if there is one. */
  readonly fallback?: string | undefined;
  readonly hosts: readonly string[];
  readonly headers: Readonly<Record<string, string | null>>;
  readonly importMap: Readonly<Record<string, string>> | null;
  /** The integrity of the file that renders islands, if there is one. */
  readonly islands?: string | undefined;
  readonly assets: Readonly<Record<string, ManifestAsset>>;
  readonly aliases: Readonly<Record<string, string>>;
  readonly files: Release;
  /** Newest first. */
  readonly earlier: readonly Release[];
}

type Test = (value: unknown) => boolean;

const text = (pattern: RegExp): Test => (value) =>
  typeof value === "string" && pattern.test(value);
const list = (test: Test): Test => (value) =>
  Array.isArray(value) && value.every(test);
const table = (isKey: Test, test: Test): Test => (value) =>
  isRecord(value) &&
  Object.entries(value).every(([k, v]) => isKey(k) && test(v));
const shape = (tests: Record<string, Test>): Test => (value) =>
  isRecord(value) && Object.entries(tests).every(([k, test]) => test(value[k]));
const optional = (test: Test): Test => (value) =>
  value === undefined || value === null || test(value);

const ANY = text(/^/);
const FLAG: Test = (value) => typeof value === "boolean";
const URL_PATH: Test = (value) =>
  text(/^(?:\/(?!\.\.?(?:\/|$))[\w.~%-]+)+$/)(value) &&
  canonicalPath(value as string) === value && !/%00/.test(value as string);
const TYPE = text(/^[\w.+-]+\/[\w =;.+-]+$/);
const INTEGRITY = text(/^sha384-[A-Za-z\d+/]{64}$/);
const COMPANIONS = list(shape({ url: URL_PATH, integrity: INTEGRITY }));
const RELEASE = table(
  URL_PATH,
  shape({
    type: TYPE,
    size: Number.isSafeInteger,
    versioned: FLAG,
    integrity: INTEGRITY,
    encodings: optional(list(text(/^(?:br|gzip)$/))),
    deltas: optional(table(URL_PATH, INTEGRITY)),
  }),
);
const FIELDS: Record<keyof Manifest, Test> = {
  format: (value) => value === FORMAT,
  base: (value) => value === undefined || URL_PATH(value),
  prefix: (value) => value === "" || URL_PATH(value),
  fallback: (value) => value === undefined || ANY(value),
  hosts: list(ANY),
  headers: table(ANY, optional(ANY)),
  importMap: optional(table(ANY, ANY)),
  islands: (value) => value === undefined || INTEGRITY(value),
  assets: table(
    ANY,
    shape({
      url: URL_PATH,
      unversionedUrl: URL_PATH,
      integrity: INTEGRITY,
      type: TYPE,
      entry: FLAG,
      module: FLAG,
      classic: optional(FLAG),
      imports: list(shape({ path: ANY, preload: FLAG })),
      preloads: COMPANIONS,
      stylesheets: COMPANIONS,
    }),
  ),
  aliases: table(ANY, ANY),
  files: RELEASE,
  earlier: list(RELEASE),
};

/** The checked manifest of `folder`; `undefined` if it has none. */
export function readManifest(folder: DumpFolder): Manifest | undefined {
  const bytes = folder.read(MANIFEST_NAME);
  if (!bytes) return undefined;
  const file = folder.locate(MANIFEST_NAME);
  const damaged = (reason: string): DumpError =>
    new DumpError(`The manifest is damaged: ${reason}`, {
      file,
      fix: "Dump again, with clear: true",
    });
  let manifest: Record<string, unknown>;
  try {
    manifest = Object(JSON.parse(decodeText(bytes)));
  } catch (error) {
    throw damaged(messageOf(error));
  }
  if (typeof manifest.format === "number" && manifest.format > FORMAT) {
    throw new DumpError(
      `The dump has the newer format ${manifest.format}; this version of Darkroom reads up to ${FORMAT}`,
      { file, fix: "Upgrade Darkroom" },
    );
  }
  for (const [name, test] of Object.entries(FIELDS)) {
    if (!test(manifest[name])) throw damaged(`"${name}" is not valid`);
  }
  return manifest as unknown as Manifest;
}

/** `asset`, with each of its URLs passed through `change`. */
export function withUrls(
  asset: ManifestAsset,
  change: (url: string) => string,
): ManifestAsset {
  const move = (companion: Companion): Companion => (
    { ...companion, url: change(companion.url) }
  );
  return {
    ...asset,
    url: change(asset.url),
    unversionedUrl: change(asset.unversionedUrl),
    preloads: asset.preloads.map(move),
    stylesheets: asset.stylesheets.map(move),
  };
}
