// The steps between linking and fingerprinting.
import {
  type Body,
  createBody,
  type DeferredMap,
  type Naming,
} from "../../../assets/body.ts";
import { hashText } from "../../../assets/fingerprints.ts";
import { withAssetHost } from "../../../assets/reference_urls.ts";
import { AssetError } from "../../../errors.ts";
import { LIMITS } from "../../../limits.ts";
import type { MinifyOptions } from "../../../options.ts";
import { type Bytes, encodeText, formatSize } from "../../../text/bytes.ts";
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

/** The final content of a file, and its source map if it has one. */
export interface Finished {
  readonly bytes: Bytes;
  readonly map?: Body | DeferredMap;
}

/** Which file to finish. */
export interface Piece {
  /** The logical path that it is named after. */
  readonly path: string;
  /** The asset whose language finishes it. */
  readonly owner: BuiltModule;
  /** Tells it from the owner's other files. */
  readonly key: string;
}

/** Takes `linked` through the last steps of its language. */
export async function finish(
  { trace, findings, options: usual }: Job,
  { parts: linked, isModule, options }: Bundle,
  { path, owner, key }: Piece,
): Promise<Finished> {
  const job = new Job(owner.path, trace, findings, {
    options: { ...usual, ...options },
  });
  const { settings } = trace.run;
  const { finalize, lower, minify, mapComment, contentType } = job
    .languageOf(owner.path);
  const minifyKey = MINIFY_KEYS[contentType];
  const choice = settings.minify && !settings.isMinified(path) &&
    (minifyKey ? settings.minify[minifyKey] : true);

  if (linked.reduce((n, part) => n + textOf(part).length, 0) > LIMITS.bundle) {
    throw new AssetError(
      `The bundle is over the limit of ${formatSize(LIMITS.bundle)}`,
      {
        path: owner.path,
        fix: "Split it into several entries",
      },
    );
  }
  // Joining is slow for a large bundle, so it waits until a step needs it.
  let parts = linked;
  async function apply(
    step: Step<unknown>,
    more: Partial<StepInput>,
  ): Promise<void> {
    const { file, data } = owner;
    const { code } = await runStep(job, step, {
      file,
      data,
      isModule,
      code: joinCode(parts),
      ...more,
    });
    parts = [code];
  }
  if (finalize) await apply(finalize, {});
  if (lower && settings.targets.length > 0) {
    await apply(lower, { isCached: true });
  }
  if (minify && choice) {
    await apply(minify, {
      isCached: true,
      minifyOptions: choice === true ? {} : choice,
    });
  }
  if (!mapComment || !settings.sourceMaps) return { bytes: encodeParts(parts) };

  const { url } = job.chunkNaming(path, owner.path);
  const map = settings.dev
    ? deferMap(
      parts,
      `${url}.${(await hashText(`${owner.path}\0${key}`)).slice(0, 8)}.map`,
    )
    : await createMap(parts, { url: `${url}.map` });
  const last = parts.findLast((part) => textOf(part) !== "") ?? "";
  const comment = `${endLine(last)}${
    mapComment(withAssetHost(usual, map.url))
  }\n`;
  return { bytes: encodeParts([...parts, comment]), map };
}

/** A map takes many times as long as its bundle, and few are ever opened. */
export function deferMap(parts: readonly Part[], url: string): DeferredMap {
  let body: Promise<Body> | undefined;
  return {
    url,
    code: () => joinCode(parts),
    make: () => body ??= createMap(parts, { url, isPristine: true }),
  };
}

function createMap(
  parts: readonly Part[],
  naming: Omit<Naming, "contentType">,
): Promise<Body> {
  const bytes = encodeText(writeSourceMap(joinCode(parts)));
  return createBody(bytes, { ...naming, contentType: "application/json" });
}
