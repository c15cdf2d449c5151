// Stage 5: turns a bundle into the bytes that are served, and their source map.
import {
  type Body,
  createBody,
  type DeferredMap,
} from "../../../assets/body.ts";
import { hashText } from "../../../assets/fingerprints.ts";
import { withAssetHost } from "../../../assets/reference_urls.ts";
import { AssetError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import type { MinifyOptions } from "../../../options.ts";
import type { Settings } from "../../../settings.ts";
import {
  type Bytes,
  encodeText,
  formatSize,
  sameBytes,
} from "../../../text/bytes.ts";
import { endLine, joinCode, type Part, textOf } from "../../../text/code.ts";
import { writeSourceMap } from "../../../text/source_map.ts";
import type { Bundle, Step } from "../../interface/mod.ts";
import { Job } from "../../jobs/job.ts";
import type { BuiltModule } from "../../results.ts";
import { runStep, type StepInput } from "../../steps/run_step.ts";
import { encodeParts } from "./encode.ts";

const MINIFY_KEYS: Readonly<Record<string, keyof MinifyOptions>> = {
  "text/javascript": "javascript",
  "text/css": "css",
  "image/svg+xml": "svg",
  "text/html": "html",
};

/** Which file a bundle is to become. */
export interface Destination {
  /** The logical path that it is named after. */
  readonly path: string;
  /** The module whose language finishes it. */
  readonly owner: BuiltModule;
  /** Tells it from the owner's other files. */
  readonly key: string;
}

/** Runs the `finalize`, `lower` and `minify` steps, and encodes the result. */
export async function finishBundle(
  linkJob: Job,
  bundle: Bundle,
  destination: Destination,
): Promise<{ bytes: Bytes; map?: Body | DeferredMap }> {
  const { owner } = destination;
  const { trace, findings } = linkJob;
  const options = { ...linkJob.options, ...bundle.options };
  const job = new Job(owner.path, trace, findings, { options });

  checkSize(bundle, owner.path);
  const parts = await runLastSteps(job, bundle, destination);

  const { mapComment } = job.languageOf(owner.path);
  if (!mapComment || !trace.run.settings.sourceMaps) {
    return { bytes: shareWithFile(encodeParts(parts), owner) };
  }

  const map = await sourceMapOf(job, parts, destination);
  const last = parts.findLast((part) => textOf(part) !== "") ?? "";
  const comment = mapComment(withAssetHost(linkJob.options, map.url));
  return {
    bytes: encodeParts([...parts, `${endLine(last)}${comment}\n`]),
    map,
  };
}

function checkSize({ parts }: Bundle, path: string): void {
  const length = parts.reduce((sum, part) => sum + textOf(part).length, 0);
  if (length <= LIMITS.bundle) return;
  throw new AssetError(
    `The bundle is over the limit of ${formatSize(LIMITS.bundle)}`,
    { path, fix: "Split it into several entries" },
  );
}

/** Joining a large bundle is slow, so with no step to run it stays in parts. */
async function runLastSteps(
  job: Job,
  bundle: Bundle,
  { path, owner }: Destination,
): Promise<readonly Part[]> {
  const { settings } = job.trace.run;
  const { finalize, lower, minify, contentType } = job.languageOf(owner.path);
  const minifyOptions = minifyOptionsFor(settings, path, contentType);

  let { parts } = bundle;
  async function run(
    step: Step<unknown>,
    input: Partial<StepInput> = {},
  ): Promise<void> {
    const { code } = await runStep(job, step, {
      code: joinCode(parts),
      file: owner.file,
      data: owner.data,
      isModule: bundle.isModule,
      ...input,
    });
    parts = [code];
  }

  if (finalize) await run(finalize);
  if (lower && settings.targets.length > 0) {
    await run(lower, { isCached: true });
  }
  if (minify && minifyOptions) {
    await run(minify, { isCached: true, minifyOptions });
  }
  return parts;
}

/** What the `minify` option holds for a file; nothing if it is not to be minified. */
function minifyOptionsFor(
  { minify, isMinified }: Settings,
  path: string,
  contentType: string,
): object | undefined {
  if (!minify || isMinified(path)) return undefined;

  // The option has no key for a language of the user's own.
  const key = MINIFY_KEYS[contentType];
  const choice = key ? minify[key] : true;
  if (!choice) return undefined;
  return choice === true ? {} : choice;
}

/** A file that is served just as it was written is held in memory only once. */
function shareWithFile(bytes: Bytes, { fileBytes }: BuiltModule): Bytes {
  return fileBytes && sameBytes(bytes, fileBytes) ? fileBytes : bytes;
}

async function sourceMapOf(
  job: Job,
  parts: readonly Part[],
  { path, owner, key }: Destination,
): Promise<Body | DeferredMap> {
  const { url } = job.chunkNaming(path, owner.path);
  if (!job.trace.run.settings.dev) return createMap(parts, `${url}.map`);

  const id = (await hashText(`${owner.path}\0${key}`)).slice(0, 8);
  return deferMap(parts, `${url}.${id}.map`);
}

/** A source map that is made on request: it is slow, and few are ever opened. */
export function deferMap(parts: readonly Part[], url: string): DeferredMap {
  let body: Promise<Body> | undefined;
  return {
    url,
    code: () => joinCode(parts),
    make: () => body ??= createMap(parts, url, { isPristine: true }),
  };
}

function createMap(
  parts: readonly Part[],
  url: string,
  { isPristine = false } = {},
): Promise<Body> {
  const bytes = encodeText(writeSourceMap(joinCode(parts)));
  return createBody(bytes, {
    url,
    isPristine,
    contentType: "application/json",
  });
}
