import type { Delegate, ScanContext } from "../../pipeline/interface/mod.ts";
import { scanManifest } from "./web_manifest.ts";

/** The manifest of a web app. */
export const webManifest: Delegate = {
  contentType: "application/manifest+json",
  scan: scanManifest,
};

/** JSON, which may be such a manifest as well. */
export const json: Delegate = {
  contentType: "application/json",
  scan: (source) => looksLikeManifest(source) && scanManifest(source),
};

function looksLikeManifest({ path, text }: ScanContext): boolean {
  if (!text.includes('"icons"')) return false;
  try {
    const { icons, short_name, start_url, display } = JSON.parse(text);
    return typeof icons[0].src === "string" &&
      Boolean(
        /manifest[^/]*$/i.test(path) || short_name || start_url || display,
      );
  } catch {
    return false;
  }
}
