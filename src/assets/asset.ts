import type { AssetError } from "../errors.ts";
import { digestNow } from "../platform/digest.ts";
import { decodeText, toBase64 } from "../text/bytes.ts";
import { type Body, headersOf } from "./body.ts";
import { type AssetKind, kindOf } from "./content_type.ts";
import type { IntegrityAlgorithm } from "./fingerprints.ts";

/**
 * One asset as one run left it; it never changes. A broken asset shows its last
 * good version, or is empty if it never had one.
 */
export interface Asset extends AssetKind {
  /** Its URL path with the fingerprint, unless it is pristine or empty. */
  readonly pathVersioned: string;
  /** Its URL path without the fingerprint. */
  readonly pathUnversioned: string;
  /** A copy of the bytes that are served. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** The bytes that are served, read as UTF-8. */
  readonly text: string;
  /**
   * Whether it is an entry, and not only published because another asset refers
   * to it.
   */
  readonly isEntry: boolean;
  /** Why the latest run could not build it; empty if it could. */
  readonly errors: readonly AssetError[];
  /** The first 32 hex digits of the SHA-384 of its bytes. */
  readonly fingerprint: string;
  /** Its SHA-384 Subresource Integrity string. */
  readonly integrity: string;
  /** Its Subresource Integrity string by another hash function. */
  integrityWith(algorithm: IntegrityAlgorithm): Promise<string>;
  /** The headers to serve it with; `versioned` defaults to `true`. */
  headers(options?: { versioned?: boolean }): Record<string, string>;
}

/** What an asset consists of, beside its body. */
export type AssetDetails = Pick<
  Asset,
  "path" | "pathUnversioned" | "contentType" | "isEntry" | "errors"
>;

/** Makes the public `Asset`. `body` is absent if there is no good version. */
export function createAsset(
  body: Body | undefined,
  details: AssetDetails,
): Asset {
  return new FrozenAsset(body, details);
}

/** The Subresource Integrity string of `asset` by `algorithm`. */
export function integrityBy(
  asset: Asset,
  algorithm: IntegrityAlgorithm,
): string {
  if (!/^sha(?:256|384|512)$/.test(algorithm)) {
    throw new TypeError(
      `Unknown algorithm "${algorithm}": use "sha256", "sha384" or "sha512"`,
    );
  }
  const isKnown = algorithm === "sha384" || asset.integrity === "";
  return isKnown ? asset.integrity : FrozenAsset.hash(asset, algorithm);
}

class FrozenAsset implements Asset {
  readonly path: string;
  readonly pathVersioned: string;
  readonly pathUnversioned: string;
  readonly contentType: string;
  readonly isBinary: boolean;
  readonly isFont: boolean;
  readonly isImage: boolean;
  readonly isEntry: boolean;
  readonly errors: readonly AssetError[];
  readonly fingerprint: string;
  readonly integrity: string;
  readonly #body: Body;
  #copy: Uint8Array<ArrayBuffer> | undefined;
  #hashes: Partial<Record<IntegrityAlgorithm, string>> | undefined;

  /** Hashes the bytes that are served, once for each algorithm. */
  static hash(asset: Asset, algorithm: IntegrityAlgorithm): string {
    const own = asset as FrozenAsset;
    const hashes = own.#hashes ??= {};
    hashes[algorithm] ??= toBase64(digestNow(own.#body.bytes, algorithm));
    return `${algorithm}-${hashes[algorithm]}`;
  }

  constructor(body: Body | undefined, details: AssetDetails) {
    this.#body = body ?? {
      url: details.pathUnversioned,
      bytes: new Uint8Array(),
      size: 0,
      contentType: details.contentType,
      fingerprint: "",
      integrity: "",
    };
    const kind = kindOf(details.path, this.#body.contentType);
    this.path = kind.path;
    this.pathVersioned = this.#body.url;
    this.pathUnversioned = details.pathUnversioned;
    this.contentType = kind.contentType;
    this.isBinary = kind.isBinary;
    this.isFont = kind.isFont;
    this.isImage = kind.isImage;
    this.isEntry = details.isEntry;
    this.errors = Object.freeze([...details.errors]);
    this.fingerprint = this.#body.fingerprint;
    this.integrity = this.#body.integrity;
    Object.freeze(this);
  }

  get bytes(): Uint8Array<ArrayBuffer> {
    // A caller who writes to it must not change what is served.
    return this.#copy ??= this.#body.bytes.slice();
  }

  get text(): string {
    return decodeText(this.#body.bytes);
  }

  // deno-lint-ignore require-await -- an unknown algorithm rejects
  async integrityWith(algorithm: IntegrityAlgorithm): Promise<string> {
    return integrityBy(this, algorithm);
  }

  headers({ versioned = true } = {}): Record<string, string> {
    const hasVersion = this.pathVersioned !== this.pathUnversioned;
    return headersOf(this.#body, versioned && hasVersion);
  }
}
