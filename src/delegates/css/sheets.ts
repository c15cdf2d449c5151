// Reads stylesheets for the steps that must see a file together with its imports.
import { asksForAsset } from "../../assets/reference_urls.ts";
import { AssetNotFoundError, type Place } from "../../errors.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import type { Resolution } from "../../resolver/resolution.ts";
import { hasPackageScheme } from "../../resolver/specifiers.ts";
import {
  encodePath,
  isRemote,
  namesNoFile,
  resolveUrl,
} from "../../sources/paths.ts";
import { type Code, type Edit, joinCode } from "../../text/code.ts";
import type { CssImport } from "./outline.ts";
import { parseStylesheet } from "./parse.ts";
import { statementsOf } from "./statements.ts";

type Context = StepContext<unknown>;

const MAP_COMMENT = /^\/\*[#@]\s*sourceMappingURL=/;
const STYLESHEET_EXTENSION = /\.(?:s?css|sass)$/;

/** The `@import` rules of `text`, including nested and late ones, which browsers ignore. */
export function importsIn(text: string): CssImport[] {
  if (!/@import/i.test(text)) return [];

  const imports: CssImport[] = [];
  for (const { kind, name, start, ending, endingStart } of statementsOf(text)) {
    if (kind !== "at-rule" || name !== "import") continue;

    const end = ending === ";" ? endingStart + 1 : endingStart;
    const [rule] = parseStylesheet(text.slice(start, end)).imports;
    if (!rule) continue;

    const { url } = rule;
    const shifted = { ...url, start: start + url.start, end: start + url.end };
    imports.push({ ...rule, start, end, url: shifted });
  }
  return imports;
}

/** Whether an `@import` of `url` stays in the stylesheet that is served. */
export function isLeftToBrowser(url: string): boolean {
  return (isRemote(url) && !hasPackageScheme(url)) || asksForAsset(url);
}

/** The logical paths that an `@import` of `url` names; `undefined` if it is unresolved. */
export function findSheets(
  context: Context,
  url: string,
  importer: string,
): string[] | undefined {
  const found = resolveSheets(context, url, importer);
  return Array.isArray(found) ? found : undefined;
}

/** The logical paths that an `@import` of `url` names; throws if it is unresolved. */
export function requireSheets(
  context: Context,
  url: string,
  { importer, place }: { importer: string; place: () => Place },
): string[] {
  const found = resolveSheets(context, url, importer);
  if (Array.isArray(found)) return found;

  const {
    reason = `Cannot find "${url}"`,
    fix = "Add the file, or correct the path",
  } = found.kind === "missing" ? found : {};
  throw new AssetNotFoundError(reason, { ...place(), fix });
}

/** Returns the logical paths, or else the resolution that names no file. */
function resolveSheets(
  context: Context,
  url: string,
  importer: string,
): string[] | Resolution {
  const found = context.resolve({
    specifier: url.trim(),
    importer,
    kind: "css",
    prefersLoadPaths: true,
  });
  if (found.kind === "file") return [found.path];
  if (found.kind === "empty") return [];

  if (!url.includes("*")) return found;
  const pattern = resolveUrl(url, importer)?.path;
  if (!pattern) return found;

  const hasExtension = !url.endsWith("*");
  return context.glob(pattern).filter((path) =>
    path !== importer && (hasExtension || STYLESHEET_EXTENSION.test(path))
  );
}

/** The compiled CSS of the asset at `path`, with absolute URLs, ready to be inlined. */
export async function readSheet(context: Context, path: string): Promise<Code> {
  const code = await context.compile(path);
  const { urls, comments, closing } = parseStylesheet(code.text);
  const edits: Edit[] = comments
    .filter(({ start, end }) => MAP_COMMENT.test(code.text.slice(start, end)))
    .map((range) => ({ ...range, text: "" }));

  for (const { start, end, value } of urls) {
    if (isRemote(value) || namesNoFile(value)) continue;
    const origin = code.locate(start)?.original.path ?? path;
    const text = absoluteUrl(context, value, origin) ??
      absoluteUrl(context, value, path);
    if (text !== undefined) edits.push({ start, end, text });
  }

  // An unclosed comment would swallow whatever follows the file.
  const commentEnd = closing.startsWith("*/") ? "*/" : "";
  return joinCode([code.edit(edits), commentEnd]);
}

/** Moves the imports that follow other rules to the top, where browsers obey them. */
export function hoistImports(code: Code): Code {
  const { text } = code;
  if (!/@import/i.test(text)) return code;

  const { imports, leadingLayers, lateRules } = parseStylesheet(text);
  const late = lateRules.filter(({ start }) =>
    /^@import/i.test(text.slice(start, start + "@import".length))
  );
  if (late.length === 0) return code;

  const top = (imports.at(-1) ?? leadingLayers.at(-1))?.end ?? 0;
  const rest = code.edit(late.map((range) => ({ ...range, text: "" })));
  return joinCode([
    rest.slice(0, top),
    ...late.flatMap(({ start, end }) => [code.slice(start, end), "\n"]),
    rest.slice(top, rest.text.length),
  ]);
}

/** `url` as an absolute path, if it names a file relative to `base`. */
function absoluteUrl(
  context: Context,
  url: string,
  base: string,
): string | undefined {
  const { path, query, fragment } = resolveUrl(url, base)!;
  const exists = context.fileOf(path) !== undefined;
  return exists ? encodePath(path) + query + fragment : undefined;
}
