import type { Delegate, ScanContext } from "../../pipeline/interface/mod.ts";
import { scanManifest } from "./web_manifest.ts";

/** The manifest of a web app. */
export const webManifest: Delegate = {
  contentType: "application/manifest+json",
  scan: scanManifest,
};

/** JSON. A file that looks like a web app manifest is scanned as one. */
export const json: Delegate = {
  contentType: "application/json",
  async scan(context) {
    if (looksLikeManifest(context)) await scanManifest(context);
  },
};

function looksLikeManifest({ path, text }: ScanContext): boolean {
  if (!text.includes('"icons"')) return false;
  try {
    const { icons, short_name, start_url, display } = JSON.parse(text);
    if (typeof icons[0].src !== "string") return false;
    const isNamedManifest = /manifest[^/]*$/i.test(path);
    return isNamedManifest || Boolean(short_name || start_url || display);
  } catch {
    return false;
  }
}
