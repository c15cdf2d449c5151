// The URLs in an inline script, other than its imports: workers, fetches, and
// `new URL("…", import.meta.url)`.
import { resolveUrl } from "../../sources/paths.ts";
import type { PageScripts } from "../javascript/plan/pages.ts";
import { followPlainUrls } from "../javascript/scan/plain_urls.ts";
import { useOf } from "../javascript/scan/urls.ts";
import type { Outline } from "../javascript/syntax/outline.ts";
import { urlForUse } from "../javascript/values.ts";
import type { Page } from "./page.ts";
import type { Span } from "./span.ts";

/** Rewrites the URLs in an inline script, and adds the scripts they name to `loaded`. */
export async function followInlineUrls(
  { context, bases }: Page,
  code: Span,
  { outline, isModule, loaded }: {
    outline: Outline;
    isModule: boolean;
    loaded: PageScripts;
  },
): Promise<void> {
  if (!bases) return;

  const { edits, workers } = followPlainUrls(context, code.text, {
    isModule,
    bases,
  });
  for (const { start, end, text } of edits) {
    code.replace(start, end, text);
  }
  for (const { path, load } of workers) loaded.loads.push([path, load]);

  for (const url of outline.urls) {
    const { start, end, value } = url.specifier;
    const local = resolveUrl(value, bases.logical);
    const asset = local && context.find(local.path);
    // A page keeps its unversioned URL, as it may be the page being built.
    if (!asset || asset.contentType === "text/html") continue;

    const { path, contentType } = asset;
    const { load, worker } = useOf(code.text, url);
    if (contentType === "text/javascript" && !context.isPublic(path)) {
      loaded.loads.push([path, load]);
    }

    const suffix = local.query + local.fragment;
    const served = await urlForUse(
      context,
      { path, suffix, load, worker, mayBeRoute: false },
      { place: () => code.locate(start) },
    );
    if (served !== undefined) code.replace(start, end, JSON.stringify(served));
  }
}
