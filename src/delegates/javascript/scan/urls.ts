// `new URL("…", import.meta.url)`
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import { isPath } from "../../../resolver/specifiers.ts";
import { extensionOf, packageOf, resolveUrl } from "../../../sources/paths.ts";
import type { Load, UrlUse } from "../script.ts";
import { tokensAt } from "../syntax/literals.ts";
import { eatModuleBase } from "../syntax/module_expressions.ts";
import type { Outline, UrlOfFile } from "../syntax/outline.ts";
import { readWorkerLoad } from "./url_calls.ts";

const WORKER_BEFORE =
  /(?:\bnew\s+(?:\w+\.)?(?:Shared)?Worker|\b(serviceWorker)\s*\??\.\s*register)\s*\(\s*(?:\/\*[^]*?\*\/\s*)*new\s+$/;

/** The files that a script names by URL: beside it, or else in a package. */
export async function resolveUrls(
  source: ScanContext,
  { urls, uses, declarations }: Outline,
): Promise<UrlUse[]> {
  if (declarations.has("URL")) return [];
  const globalUses = new Set(uses.map(({ start }) => start));

  const found: UrlUse[] = [];
  for (const url of urls.filter(({ start }) => globalUses.has(start))) {
    const { specifier: literal } = url;
    const { load, worker } = useOf(source.text, url);
    const file = await fileOf(source, literal.value, load);
    if (!file) continue;
    const mayBeRoute = extensionOf(file.path) === "" ||
      literal.value.startsWith("/");
    const isLoaded = !source.isPublic(file.path) && isScript(source, file.path);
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
  source: ScanContext,
  url: string,
  load: Load,
): Promise<Pick<UrlUse, "path" | "suffix"> | undefined> {
  const local = resolveUrl(url, source.path);
  if (local?.path.endsWith("/") || /^\s*(?:[?#](?!\w+\/)|$)/.test(url)) return;
  const suffix = local ? local.query + local.fragment : "";
  const beside = local && !url.startsWith("#") && source.find(local.path);
  if (beside) return { path: beside.path, suffix };

  const found = await source.resolve({
    specifier: url,
    importer: source.path,
    kind: "import",
  });
  // "/api" is a route, and must not publish "api/index.ts".
  const isMeant = found.kind === "file" &&
    (load !== "url" || extensionOf(local?.path ?? url) !== "" ||
      packageOf(found.path) && !isScript(source, found.path));
  if (isMeant) return { path: found.path, suffix: found.suffix };
  // Where nothing is there, the reference gives its usual warning.
  return local && (isPath(url) || found.kind !== "external")
    ? { path: local.path, suffix }
    : undefined;
}

function isScript(source: ScanContext, path: string): boolean {
  return source.find(path, path)?.contentType === "text/javascript";
}

/** Tells a worker by the call that the URL is made for. */
export function useOf(
  text: string,
  { start, specifier }: UrlOfFile,
): { load: Load; worker: UrlUse["worker"] } {
  const call = WORKER_BEFORE.exec(text.slice(Math.max(0, start - 200), start));
  if (!call) return { load: "url", worker: undefined };

  const p = tokensAt(text, specifier.end);
  eatModuleBase(p);
  p.eat(",");
  p.eat(")");
  if (p.eat(".")) p.expectWord();
  return { load: readWorkerLoad(p), worker: call[1] ? "service" : "plain" };
}
