// Gathers the figures of the overview page.
import type { Asset } from "../../assets/asset.ts";
import type { Body } from "../../assets/body.ts";
import { isCompressible, Variants } from "../../compression/variants.ts";
import { MissingLibraryError } from "../../errors.ts";
import { foldWarnings } from "../../log.ts";
import type { BundleInput } from "../../pipeline/interface/mod.ts";
import type { Pipeline, RunResult } from "../../pipeline/pipeline.ts";
import type { BuiltAsset } from "../../pipeline/results.ts";
import { keepAlive } from "../../platform/timers.ts";
import { totalSize } from "./treemap.ts";

/** One entry, with its chunks. Sizes are absent where production fails. */
export interface EntryReport {
  readonly asset: Asset;
  readonly raw: number | undefined;
  /** Also absent where only minifying fails. */
  readonly minified: number | undefined;
  /** The compressed size of the minified files, or else of the raw ones. */
  readonly brotli: number | undefined;
  readonly inputs: readonly BundleInput[];
}

/** All that the page shows. */
export interface Report {
  readonly entries: readonly EntryReport[];
  /** The brotli size of all entries, in which a shared chunk counts once. */
  readonly total: number;
  readonly problems: readonly string[];
  /** For each minifier that cannot be loaded, why, and how to fix that. */
  readonly missingMinifiers: readonly string[];
}

/** Measures production builds, as a `dev` build has code that they lack. */
export class Reporter {
  readonly #raw: Pipeline;
  readonly #minified: Pipeline;
  readonly #variants = new Variants(undefined);

  constructor(pipeline: Pipeline) {
    this.#raw = pipeline.forProduction({ minifies: false });
    this.#minified = pipeline.forProduction({ minifies: true });
  }

  /**
   * Builds for production, and reports on that and on `dev`. Calls must not
   * overlap.
   */
  async report(dev: RunResult): Promise<Report> {
    const results = {
      dev,
      raw: await this.#raw.run(),
      minified: await this.#minified.run(),
    };

    const entries: EntryReport[] = [];
    const sent = new Map<string, { body: Body; size: number }>();
    for (const [path, built] of results.raw.assets) {
      if (!isListed(built.asset)) continue;
      const raw = ifErrorFree(built);
      const minified = raw && ifComplete(results.minified.assets.get(path));
      const best = minified ?? raw;

      let brotli = 0;
      for (const body of best ? bodiesOf(best) : []) {
        const size = await this.#brotliSize(body);
        sent.set(body.url, { body, size });
        brotli += size;
      }
      entries.push({
        // Only the URLs of the `dev` build are served.
        asset: (dev.assets.get(path) ?? built).asset,
        raw: raw && totalSize(bodiesOf(raw)),
        minified: minified && totalSize(bodiesOf(minified)),
        brotli: best && brotli,
        inputs: inputsOf(built),
      });
    }

    const files = [...sent.values()];
    // Keeps the compressed copies of these bodies only, for the next report.
    this.#variants.prepare([], files.map(({ body }) => body));
    return { entries, total: totalSize(files), ...problemsOf(results) };
  }

  async #brotliSize(body: Body): Promise<number> {
    if (!isCompressible(body.contentType)) return body.size;
    const bytes = await keepAlive(this.#variants.make(body, "br"));
    return bytes ? bytes.length : body.size;
  }
}

/**
 * Scripts and stylesheets are listed too, as the tags of a page load them like
 * entries.
 */
function isListed({ isEntry, contentType }: Asset): boolean {
  return isEntry || contentType === "text/css" ||
    contentType === "text/javascript";
}

function ifErrorFree(built: BuiltAsset | undefined): BuiltAsset | undefined {
  return built?.asset.errors.length === 0 ? built : undefined;
}

/**
 * Also rules out a page that embeds a failed asset, as it lacks that
 * fingerprint and integrity.
 */
function ifComplete(built: BuiltAsset | undefined): BuiltAsset | undefined {
  const embedded = [...built?.findings.embedded ?? []];
  return embedded.every(ifErrorFree) ? ifErrorFree(built) : undefined;
}

/** An app need not minify, so the lack of a minifier is not a problem. */
function problemsOf(
  { dev, raw, minified }: Record<"dev" | "raw" | "minified", RunResult>,
): Pick<Report, "problems" | "missingMinifiers"> {
  const known = new Set(raw.errors.map(({ message }) => message));
  const missing = minified.errors.filter((error) =>
    error instanceof MissingLibraryError && !known.has(error.message)
  );
  const errors = dev.errors.length > 0
    ? dev.errors
    : minified.errors.filter((error) => !missing.includes(error));
  const notes = missing.map(({ reason, fix }) => `${reason}. ${fix}`);
  return {
    problems: [
      ...errors.map(({ message }) => message),
      ...foldWarnings(dev.warnings),
    ],
    missingMinifiers: [...new Set(notes)],
  };
}

/** The body of an asset, and those of its chunks. */
function bodiesOf({ lastGood }: BuiltAsset): Body[] {
  if (!lastGood) return [];
  const chunks = lastGood.companions.filter((companion): companion is Body =>
    !companion.url.endsWith(".map")
  );
  return [lastGood.body, ...chunks];
}

/** The inputs of an asset. Its own file also lists the assets that it imports. */
function inputsOf({ asset, lastGood, imports }: BuiltAsset): BundleInput[] {
  const importedAssets = imports.map(({ path }) => path);
  return (lastGood?.inputs() ?? []).map((input) => {
    if (input.path !== asset.path) return input;
    return { ...input, imports: [...input.imports, ...importedAssets] };
  });
}
