// Warns of what Rails would have filled in, and a browser gets as it is.
import { AssetError } from "../../errors.ts";
import type { ScanContext } from "../../pipeline/interface/mod.ts";
import { packageOf } from "../../sources/paths.ts";

const ERB_HELPER = /<%=\s*(?:asset|image|font)_(?:path|url|data_uri)\b/;
const PROPSHAFT_HELPER = /\bRAILS_ASSET_URL\(\s*["']/;

/** Warns of the first Propshaft helper and the first ERB helper in a file. */
export function warnOfLeftovers(context: ScanContext): void {
  if (packageOf(context.path)) return;

  function warn(pattern: RegExp, reason: string, fix: string): void {
    const offset = context.text.search(pattern);
    if (offset < 0) return;
    context.warn(new AssetError(reason, { ...context.locate(offset), fix }));
  }

  warn(
    PROPSHAFT_HELPER,
    "RAILS_ASSET_URL() is a helper of Propshaft, and is not replaced",
    'Write new URL("/logo.png", import.meta.url).href',
  );
  if (!context.options.sprockets) return;
  warn(
    ERB_HELPER,
    "This tag stays as it is: ERB is not run",
    'In a stylesheet, write url("/logo.png"); in a script, write the plain URL, and add "//= link logo.png"',
  );
}
