// Resolves each `new URL("…", import.meta.url)`.
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import { isPath } from "../../../resolver/specifiers.ts";
import { extensionOf, packageOf, resolveUrl } from "../../../sources/paths.ts";
import type { Load, UrlUse } from "../script.ts";
import { tokensAt } from "../syntax/literals.ts";
import { eatModuleBase } from "../syntax/module_expressions.ts";
import type { Outline, UrlOfFile } from "../syntax/outline.ts";
import { readWorkerLoad } from "./url_calls.ts";

/** Text that ends in `new Worker(new ` or `serviceWorker.register(new `. */
const WORKER_BEFORE =
  /(?:\bnew\s+(?:\w+\.)?(?:Shared)?Worker|\b(serviceWorker)\s*\??\.\s*register)\s*\(\s*(?:\/\*[^]*?\*\/\s*)*new\s+$/;

/** Empty, or only a query or a fragment. `#name/…` is a subpath import. */
const SAME_DOCUMENT = /^\s*(?:[?#](?!\w+\/)|$)/;

/** The files that a script names by URL: relative to it, or else in a package. */
export async function resolveUrls(
  context: ScanContext,
  { urls, uses, declarations }: Outline,
): Promise<UrlUse[]> {
  if (declarations.has("URL")) return [];
  const globalUses = new Set(uses.map(({ start }) => start));

  const found: UrlUse[] = [];
  for (const url of urls.filter(({ start }) => globalUses.has(start))) {
    const { specifier: literal } = url;
    const { load, worker } = useOf(context.text, url);
    const file = await fileOf(context, literal.value, load);
    if (!file) continue;

    const mayBeRoute = extensionOf(file.path) === "" ||
      literal.value.startsWith("/");
    const isLoaded = !context.isPublic(file.path) &&
      isScript(context, file.path);
    found.push({
      literal,
      ...file,
      mayBeRoute,
      worker,
      load: isLoaded ? load : undefined,
    });
  }
  return found;
}

async function fileOf(
  context: ScanContext,
  url: string,
  load: Load,
): Promise<Pick<UrlUse, "path" | "suffix"> | undefined> {
  const local = resolveUrl(url, context.path);
  if (local?.path.endsWith("/") || SAME_DOCUMENT.test(url)) return undefined;

  const suffix = local ? local.query + local.fragment : "";
  if (local && !url.startsWith("#")) {
    const file = context.find(local.path);
    if (file) return { path: file.path, suffix };
  }

  const found = await context.resolve({
    specifier: url,
    importer: context.path,
    kind: "import",
  });
  if (found.kind === "file") {
    // "/api" is a route, and must not publish "api/index.ts".
    const isMeant = load !== "url" || extensionOf(local?.path ?? url) !== "" ||
      (packageOf(found.path) && !isScript(context, found.path));
    if (isMeant) return { path: found.path, suffix: found.suffix };
  }

  // The path of a missing file is returned too, so that linking warns of it.
  if (!local || (found.kind === "external" && !isPath(url))) return undefined;
  return { path: local.path, suffix };
}

function isScript(context: ScanContext, path: string): boolean {
  return context.find(path, path)?.contentType === "text/javascript";
}

/** How a URL is used: to start a worker, or only as a URL. */
export function useOf(
  text: string,
  { start, specifier }: UrlOfFile,
): { load: Load; worker: UrlUse["worker"] } {
  const call = WORKER_BEFORE.exec(text.slice(Math.max(0, start - 200), start));
  if (!call) return { load: "url", worker: undefined };

  // Skip the rest of `new URL(…)`, and any `.href` after it.
  const p = tokensAt(text, specifier.end);
  eatModuleBase(p);
  p.eat(",");
  p.eat(")");
  if (p.eat(".")) p.expectWord();
  return { load: readWorkerLoad(p), worker: call[1] ? "service" : "plain" };
}
