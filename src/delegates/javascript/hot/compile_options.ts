import type { BaseLinkContext } from "../../../pipeline/interface/mod.ts";
import type { CompileOptions } from "../closures/load.ts";
import { decisionFor } from "../plan/mod.ts";
import { checkEarlyErrors } from "./early_errors.ts";

/** How an entry's modules are compiled under `dev`. */
export interface HotOptions extends Pick<CompileOptions, "isModule" | "isHot"> {
  /** Whether Rolldown links the entry in production. */
  readonly isBundled: boolean;
}

/**
 * The options for compiling modules in `context`. If Rolldown links the entry in
 * production, they add what it does and our closures would not.
 */
export function compileOptionsFor(
  context: BaseLinkContext,
  options: HotOptions,
): CompileOptions {
  if (!options.isBundled) return options;
  return {
    ...options,
    linkerUrl: (path) => unversionedUrlOf(context, path),
    check: (scripts) => checkEarlyErrors(context, scripts),
  };
}

/**
 * Rolldown lets scripts and pages name each other by URL. Fingerprints cannot
 * form such a cycle, so pages and hot entries get their unversioned URLs.
 */
async function unversionedUrlOf(
  context: BaseLinkContext,
  path: string,
): Promise<string | undefined> {
  const contentType = context.find(path, path)?.contentType;
  if (contentType === "text/html") return context.publish(path);
  if (contentType !== "text/javascript" || context.isPublic(path)) {
    return undefined;
  }

  const { hot } = await decisionFor(context, path);
  return hot ? context.publish(path) : undefined;
}
