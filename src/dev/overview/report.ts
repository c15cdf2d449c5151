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
import { sum } from "./treemap.ts";

/** One entry, with its chunks. Sizes are absent where production fails. */
export interface EntryReport {
  readonly asset: Asset;
  readonly raw: number | undefined;
  /** Also absent where only minifying fails. */
  readonly minified: number | undefined;
  /** Of the minified files, or else of the raw ones. */
  readonly brotli: number | undefined;
  readonly inputs: readonly BundleInput[];
}

/** All that the page shows. */
export interface Report {
  readonly entries: readonly EntryReport[];
  /** The brotli size of all entries, in which a shared chunk counts once. */
  readonly total: number;
  readonly problems: readonly string[];
  /** For each minifier that cannot be loaded, why, and how to mend that. */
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

  /** The report on the sources of `dev`. Calls must not overlap. */
  async report(dev: RunResult): Promise<Report> {
    const builds = {
      dev,
      raw: await this.#raw.run(),
      minified: await this.#minified.run(),
    };

    const entries: EntryReport[] = [];
    const sent = new Map<string, { body: Body; size: number }>();
    for (const [path, output] of builds.raw.assets) {
      if (!isListed(output.asset)) continue;
      const raw = ifSound(output);
      const minified = raw && ifWhole(builds.minified.assets.get(path));
      const best = minified ?? raw;

      let brotli = 0;
      for (const body of best ? bodiesOf(best) : []) {
        const size = await this.#brotliSize(body);
        sent.set(body.url, { body, size });
        brotli += size;
      }
      entries.push({
        // Only the URLs of the `dev` build are served.
        asset: (dev.assets.get(path) ?? output).asset,
        raw: raw && sum(bodiesOf(raw)),
        minified: minified && sum(bodiesOf(minified)),
        brotli: best && brotli,
        inputs: inputsOf(output),
      });
    }

    const files = [...sent.values()];
    this.#variants.prepare([], files.map(({ body }) => body));
    return { entries, total: sum(files), ...problemsOf(builds) };
  }

  async #brotliSize(body: Body): Promise<number> {
    const bytes = isCompressible(body.contentType) &&
      await keepAlive(this.#variants.make(body, "br"));
    return bytes ? bytes.length : body.size;
  }
}

/** What a page loads by its tags is an entry in all but name. */
function isListed({ isEntry, contentType }: Asset): boolean {
  return isEntry || /^text\/(?:css|javascript)$/.test(contentType);
}

function ifSound(output: BuiltAsset | undefined): BuiltAsset | undefined {
  return output?.asset.errors.length === 0 ? output : undefined;
}

/** A page lacks the fingerprint and integrity of a script that failed. */
function ifWhole(output: BuiltAsset | undefined): BuiltAsset | undefined {
  const embedded = [...output?.findings.embedded ?? []];
  return embedded.every(ifSound) ? ifSound(output) : undefined;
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

/** An asset with its chunks. */
function bodiesOf({ lastGood }: BuiltAsset): Body[] {
  const chunks = lastGood?.companions.filter((each): each is Body =>
    !each.url.endsWith(".map")
  );
  return lastGood ? [lastGood.body, ...chunks!] : [];
}

function inputsOf(
  { asset, lastGood, imports }: BuiltAsset,
): BundleInput[] {
  return (lastGood?.inputs() ?? []).map((each) =>
    each.path === asset.path
      ? {
        ...each,
        imports: [...each.imports, ...imports.map(({ path }) => path)],
      }
      : each
  );
}
