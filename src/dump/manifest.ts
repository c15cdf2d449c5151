// The manifest of a dump. Its format must stay compatible: see docs/manifest.md.
import { isRecord } from "../arguments.ts";
import type { BrowserImport, Companion } from "../assets/loading.ts";
import { DumpError, messageOf } from "../errors.ts";
import { checkDarkroomOptions } from "../option_checks.ts";
import type { Encoding } from "../platform/zlib.ts";
import { MANIFEST_NAME } from "../sources/listing.ts";
import { canonicalPath } from "../sources/paths.ts";
import { decodeText } from "../text/bytes.ts";
import type { DumpFolder } from "./folder.ts";

/** The format that this version writes, and the newest that it reads. */
export const FORMAT = 1;

/** What a template needs to know about an asset. */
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

/** What a server needs to know about a file. */
export interface ManifestFile {
  readonly type: string;
  readonly size: number;
  /** Whether its URL has a fingerprint, so that its content never changes. */
  readonly versioned: boolean;
  readonly integrity: string;
  /** The encodings of its siblings, in a dump with `compress`. */
  readonly encodings?: readonly Encoding[] | undefined;
  /** The integrity of each delta to it, by the URL of the earlier version. */
  readonly deltas?: Readonly<Record<string, string>> | undefined;
}

/** The files of one release, by URL. */
export type Release = Readonly<Record<string, ManifestFile>>;

/** What `darkroom-manifest.json` holds. */
export interface Manifest {
  readonly format: number;
  /** The `base` option, if set. The URLs in the manifest leave it out. */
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

/** Checks one value of a parsed manifest. */
type Test = (value: unknown) => boolean;

function text(pattern: RegExp): Test {
  return (value) => typeof value === "string" && pattern.test(value);
}

function list(isItem: Test): Test {
  return (value) => Array.isArray(value) && value.every(isItem);
}

function table(isKey: Test, isItem: Test): Test {
  return (value) =>
    isRecord(value) &&
    Object.entries(value).every(([key, item]) => isKey(key) && isItem(item));
}

function shape(fields: Record<string, Test>): Test {
  return (value) =>
    isRecord(value) &&
    Object.entries(fields).every(([name, test]) => test(value[name]));
}

function optional(test: Test): Test {
  return (value) => value === undefined || value === null || test(value);
}

/** An absolute path with no empty, `.` or `..` segment. */
const SAFE_PATH = /^(?:\/(?!\.\.?(?:\/|$))[\w.~%-]+)+$/;

const STRING = text(/^/);
const BOOLEAN: Test = (value) => typeof value === "boolean";
const URL_PATH: Test = (value) =>
  typeof value === "string" && SAFE_PATH.test(value) &&
  canonicalPath(value) === value && !value.includes("%00");
const TYPE = text(/^[\w.+-]+\/[\w =;.+-]+$/);
const INTEGRITY = text(/^sha384-[A-Za-z\d+/]{64}$/);
const COMPANIONS = list(shape({ url: URL_PATH, integrity: INTEGRITY }));
const RELEASE = table(
  URL_PATH,
  shape({
    type: TYPE,
    size: Number.isSafeInteger,
    versioned: BOOLEAN,
    integrity: INTEGRITY,
    encodings: optional(list(text(/^(?:br|gzip)$/))),
    deltas: optional(table(URL_PATH, INTEGRITY)),
  }),
);
const FIELDS: Record<keyof Manifest, Test> = {
  format: (value) => value === FORMAT,
  base: (value) => value === undefined || URL_PATH(value),
  prefix: (value) => value === "" || URL_PATH(value),
  fallback: (value) => value === undefined || STRING(value),
  hosts: list(STRING),
  headers: table(STRING, optional(STRING)),
  importMap: optional(table(STRING, STRING)),
  islands: (value) => value === undefined || INTEGRITY(value),
  assets: table(
    STRING,
    shape({
      url: URL_PATH,
      unversionedUrl: URL_PATH,
      integrity: INTEGRITY,
      type: TYPE,
      entry: BOOLEAN,
      module: BOOLEAN,
      classic: optional(BOOLEAN),
      imports: list(shape({ path: STRING, preload: BOOLEAN })),
      preloads: COMPANIONS,
      stylesheets: COMPANIONS,
    }),
  ),
  aliases: table(STRING, STRING),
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
  const { hosts, headers, fallback } = manifest as unknown as Manifest;
  try {
    // They become options, and the caller is not to be blamed for them.
    checkDarkroomOptions({ hosts, headers, fallback });
  } catch (error) {
    throw damaged(messageOf(error));
  }
  return manifest as unknown as Manifest;
}

/** `asset`, with each of its URLs passed through `change`. */
export function withUrls(
  asset: ManifestAsset,
  change: (url: string) => string,
): ManifestAsset {
  const changeUrl = (companion: Companion): Companion => (
    { ...companion, url: change(companion.url) }
  );
  return {
    ...asset,
    url: change(asset.url),
    unversionedUrl: change(asset.unversionedUrl),
    preloads: asset.preloads.map(changeUrl),
    stylesheets: asset.stylesheets.map(changeUrl),
  };
}
