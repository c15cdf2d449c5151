// Scripts that a plain string names: `new Worker("…")`, `importScripts("…")`,
// `serviceWorker.register("…")` and a worklet's `addModule("…")`. They keep
// their plain names, as other code may hold the same strings.
import { isRecord } from "../../../arguments.ts";
import type { BuildContext, Source } from "../../../pipeline/contexts.ts";
import { escapeSuffix } from "../../../pipeline/reference_url.ts";
import { decodePath, resolveUrl } from "../../../sources/paths.ts";
import type { Edit } from "../../../text/code.ts";
import type { Bases } from "../../links.ts";
import type { Load, LoadedScript } from "../script.ts";
import { readData, tokensAt } from "../syntax/literals.ts";
import { readLiteral } from "../syntax/module_expressions.ts";
import type { Literal } from "../syntax/outline.ts";
import { parse } from "../syntax/parse.ts";
import type { Parser } from "../syntax/parser.ts";

/** What is to be changed in a script, and the scripts that it starts. */
export interface Workers {
  readonly edits: Edit[];
  readonly scripts: LoadedScript[];
}

interface Call {
  readonly url: Literal;
  readonly load: Load;
  readonly callee: "worker" | "service" | "importScripts";
}

const CALL =
  /(?:\bnew\s+(?:\w+\.)?(?:Shared)?Worker|\b(?<service>serviceWorker)\s*\??\.\s*register|\b(?<scripts>importScripts)|(?<worklet>Worklet)\s*\.\s*addModule)\s*\(\s*(?=["'`])/g;

/**
 * Publishes the scripts that `code` names so. `bases` are those of its page, if
 * it stands in one. The code must parse as `isModule` says.
 */
export function followWorkers(
  source: Source,
  code: string,
  { isModule, bases }: { isModule: boolean; bases?: Bases },
): Workers {
  const workers: Workers = { edits: [], scripts: [] };
  for (const call of callsIn(code, isModule)) {
    const { url, load, callee } = call;
    const paths = scriptsNamed(source, url.value, bases);
    // Otherwise the URL starts from a page that is unknown here, and must stay.
    const isCertain = bases !== undefined || url.value.startsWith("/") ||
      callee === "importScripts";

    for (const path of isCertain ? paths.slice(0, 1) : paths) {
      if (!source.isPublic(path)) workers.scripts.push({ path, load });
      if (isCertain) {
        workers.edits.push(...pointAt(source, call, { path, bases }));
      } else source.publish(path);
    }
  }
  return workers;
}

/** Publishes the script at `path`, and has `call` name it where it is served. */
function pointAt(
  source: Source,
  { url: { start, end, value }, callee }: Call,
  { path, bases }: { path: string; bases: Bases | undefined },
): Edit[] {
  const served = callee === "service"
    ? publishServiceWorker(source, path)
    : source.publish(path);

  const written = resolveUrl(value, bases?.served ?? "/")!;
  // A worker's relative URL holds for as long as nothing is put before paths.
  const reached = bases || value.startsWith("/") ? written.path : path;
  if (decodePath(served) === reached) return [];
  const suffix = escapeSuffix(written.query + written.fragment);
  return [{ start, end, text: JSON.stringify(served + suffix) }];
}

/**
 * Has a service worker served at a URL that never changes, and gives that. Its
 * folder is its scope, so it only takes the prefix along with that folder's page.
 */
export function publishServiceWorker(
  source: BuildContext,
  path: string,
): string {
  const folder = path.slice(0, path.lastIndexOf("/"));
  const isOfOwnPage = folder !== "" && source.find(`${folder}/index.html`);
  return isOfOwnPage ? source.publish(path) : source.publishUnprefixed(path);
}

/** At the token after a worker's URL, tells how the options have it loaded. */
export function readWorkerLoad(p: Parser): Load {
  const options = p.eat(",") && !p.is(")") ? readData(p) : {};
  // Options that are not spelled out may well ask for a module.
  const isClassic = isRecord(options) && options.type !== "module";
  return isClassic ? "classic-only" : "worker";
}

function callsIn(code: string, isModule: boolean): Call[] {
  const matches = [...code.matchAll(CALL)];
  if (matches.length === 0) return [];
  // Only the parser can tell a call from a comment or a string that shows one.
  const textStarts = new Set<number>();
  parse(code, { isModule, onText: (start) => textStarts.add(start) });

  return matches.flatMap(({ 0: call, index, groups }): Call[] => {
    if (!textStarts.has(index + call.length)) return [];
    const p = tokensAt(code, index + call.length);
    if (groups!.scripts) {
      return readUrls(p).map((url) => (
        { url, load: "classic-only", callee: "importScripts" }
      ));
    }

    const url = readWholeArgument(p);
    if (!url) return [];
    const load = groups!.worklet ? "worker" : readWorkerLoad(p);
    return [{ url, load, callee: groups!.service ? "service" : "worker" }];
  });
}

/** Passes the arguments of a call, as far as they are plain strings. */
function readUrls(p: Parser): Literal[] {
  const url = readWholeArgument(p);
  if (!url) return [];
  return p.eat(",") ? [url, ...readUrls(p)] : [url];
}

function readWholeArgument(p: Parser): Literal | undefined {
  const literal = readLiteral(p);
  return p.is(",") || p.is(")") ? literal : undefined;
}

/**
 * The scripts that `url` may name, nearest first. It starts from a page or from
 * a worker, which a script file does not know; any folder above it will do.
 */
function scriptsNamed(
  source: Source,
  url: string,
  bases: Bases | undefined,
): string[] {
  const steps = source.path.split("/");
  const starts = bases
    ? [bases.logical]
    : steps.slice(1).map((_, up) => `${steps.slice(0, -1 - up).join("/")}/`);

  const paths = starts.flatMap((start) => {
    const path = resolveUrl(url, start)?.path;
    const asset = path === undefined ? path : source.find(path);
    return asset?.contentType === "text/javascript" ? asset.path : [];
  });
  return /^\s*(?:[?#]|$)/.test(url) ? [] : [...new Set(paths)];
}
