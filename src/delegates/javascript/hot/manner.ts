import type { BaseLinkContext } from "../../../pipeline/interface/mod.ts";
import type { Manner } from "../closures/load.ts";
import { decisionFor } from "../plan/mod.ts";
import type { OwnUrl } from "../values.ts";
import { checkEarlyErrors } from "./early_errors.ts";

/** How an entry's modules are compiled under `dev`. */
export interface HotManner extends Pick<Manner, "isModule" | "isHot"> {
  /** Whether Rolldown links the entry in production. */
  readonly isBundled: boolean;
}

/** What Rolldown does in production, and our closures would not. */
export function mannerIn(context: BaseLinkContext, manner: HotManner): Manner {
  // It lets scripts and pages name each other, which fingerprints cannot.
  const ownUrl: OwnUrl = async (path) => {
    const { contentType } = context.find(path, path) ?? {};
    const isBundledToo = contentType === "text/javascript" &&
      !context.isPublic(path) && (await decisionFor(context, path)).hot;
    return isBundledToo || contentType === "text/html"
      ? context.publish(path)
      : undefined;
  };
  if (!manner.isBundled) return manner;
  const check: Manner["check"] = (scripts) =>
    checkEarlyErrors(context, scripts);
  return { ...manner, ownUrl, check };
}
