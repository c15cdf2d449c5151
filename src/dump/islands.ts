// The file of a dump that renders its islands. Only `load` reads it, and its
// format must stay compatible: see docs/manifest.md.
import { fingerprintOf } from "../assets/fingerprints.ts";
import type { Island, Islands, Refusal } from "../islands/islands.ts";
import { ServerBundle, ServerPackages } from "../islands/server_bundle.ts";
import { MANIFEST_NAME } from "../sources/listing.ts";
import { type Bytes, decodeText, encodeText } from "../text/bytes.ts";
import { originalCode } from "../text/code.ts";
import { mappedCode, writeSourceMap } from "../text/source_map.ts";

interface StoredIslands {
  /** By logical path. */
  readonly components: Readonly<Record<string, Omit<Island, "bundle">>>;
  readonly refusals: Readonly<Record<string, Refusal>>;
  /** The app's modules. `mappings` and `sources` are their source map. */
  readonly code: string;
  readonly mappings: string;
  readonly sources: readonly string[];
  readonly packages: string;
}

/**
 * The name of the islands' file. It starts with the manifest's name, so a
 * server rule that hides the manifest by prefix hides it too.
 */
export function islandsNameOf(integrity: string): string {
  return `${MANIFEST_NAME}.islands.${fingerprintOf(integrity)}`;
}

/**
 * Encodes the islands' file. After a run without errors, which a dump requires,
 * all islands share one bundle.
 */
export function writeIslands({ components, refusals }: Islands): Bytes {
  const [first] = components.values();
  const code = first?.bundle.code ?? originalCode("/", "");
  const { mappings, sources } = JSON.parse(writeSourceMap(code));

  const stored: StoredIslands = {
    components: Object.fromEntries(
      [...components].map(([path, { bundle: _, ...rest }]) => [path, rest]),
    ),
    refusals: Object.fromEntries(refusals),
    code: code.text,
    mappings,
    sources,
    packages: first?.bundle.packages.text ?? "",
  };
  return encodeText(JSON.stringify(stored));
}

/** Decodes the islands' file, whose integrity must have been checked. */
export function readIslands(bytes: Bytes): Islands {
  const stored: StoredIslands = JSON.parse(decodeText(bytes));
  const sources = stored.sources.map((path) => ({ path, text: undefined }));
  const bundle = new ServerBundle(
    mappedCode(stored.code, { mappings: stored.mappings }, sources),
    new ServerPackages(stored.packages),
  );
  return {
    components: new Map(
      Object.entries(stored.components)
        .map(([path, rest]) => [path, { ...rest, bundle }]),
    ),
    refusals: new Map(Object.entries(stored.refusals)),
  };
}
