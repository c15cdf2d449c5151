// Writes the expressions for a file's URL, text or data in a script.
import { escapeSuffix, withAssetHost } from "../../assets/reference_urls.ts";
import { AssetSyntaxError, type Place, placeOf } from "../../errors.ts";
import type {
  BaseLinkContext,
  BuildContext,
} from "../../pipeline/interface/mod.ts";
import { encodePath } from "../../sources/paths.ts";
import { type Code, type Edit, originalCode } from "../../text/code.ts";
import { jsonErrorOffset } from "../../text/json_errors.ts";
import { publishServiceWorker } from "./scan/plain_urls.ts";
import type { FileTarget, Load, Script, UrlUse } from "./script.ts";

/**
 * Lets a linker supply the URL of a file that must not be built separately,
 * such as a worker that it bundles too. `undefined` leaves the file to be built.
 */
export type LinkerUrl = (path: string) => Promise<string | undefined>;

const MAP_COMMENT = /\/\*# sourceMappingURL=\S+ \*\/\n$/;

/** How a script gets loaded if it is imported as a value, as with `?worker`. */
export function loadOfValue({ kind }: FileTarget): Load | undefined {
  if (kind.includes("worker")) return "worker";
  return kind === "url" || kind === "inline" ? "url" : undefined;
}

/** The default export of a file that is imported as a value. */
export async function writeValue(
  context: BaseLinkContext,
  target: FileTarget,
  { place, linkerUrl }: { place: () => Place; linkerUrl?: LinkerUrl },
): Promise<string> {
  const { kind, path, urlSuffix } = target;
  if (kind === "raw") return JSON.stringify(await context.read(path));
  if (kind === "json") {
    const { text } = await readJson(context, path);
    return `JSON.parse(${JSON.stringify(text)})`;
  }
  if (kind === "inline") {
    return JSON.stringify(await inline(context, path, place));
  }
  if (kind === "sheet") {
    const text = JSON.stringify(await inline(context, path, place));
    return `((sheet) => (sheet.replaceSync(${text}), sheet))(new CSSStyleSheet())`;
  }

  const fromLinker = await linkerUrl?.(path);
  const url = fromLinker === undefined
    ? await urlOf(context, { path, suffix: urlSuffix }, place)
    : fromLinker + escapeSuffix(urlSuffix);
  const literal = JSON.stringify(url ?? "");
  if (kind === "url" || kind === "worker-url") return literal;

  const isModule = linkerUrl !== undefined ||
    (await context.build(path, place))?.isModule;
  const type = isModule ? "module" : "classic";
  const name = kind === "worker" ? "Worker" : "SharedWorker";
  return `function (options) { return new ${name}(${literal}, ` +
    `Object.assign({ type: "${type}" }, options)); }`;
}

/**
 * The text of a JSON file. Throws on a syntax error; a file that fails to load
 * gives `null`.
 */
export async function readJson(
  context: BaseLinkContext,
  path: string,
): Promise<Code> {
  const module = context.isPublic(path)
    ? { code: originalCode(path, await context.read(path)) }
    : await context.load(path);
  if (Array.isArray(module)) return originalCode(path, "null");

  const { code } = module;
  const offset = jsonErrorOffset(code.text);
  if (offset === undefined) return code;
  throw new AssetSyntaxError("The file is not valid JSON", {
    ...placeOf(code.locate(offset), path),
    fix: "Correct the syntax; JSON allows no comments and no trailing commas",
  });
}

/** Gives each `new URL("…", import.meta.url)` of a script a versioned URL. */
export async function versionUrls(
  context: BuildContext,
  script: Script,
  linkerUrl?: LinkerUrl,
): Promise<Edit[]> {
  const edits: Edit[] = [];
  for (const use of script.urls) {
    const { start, end } = use.literal;
    const url = await urlForUse(context, use, {
      place: () => script.locate(start),
      linkerUrl,
    });
    if (url === undefined) continue;
    // A worker must be of the page's origin, even if this script is on a CDN.
    const text = use.worker
      ? `globalThis.location.origin + ${JSON.stringify(url)}`
      : JSON.stringify(withAssetHost(context.options, url));
    edits.push({ start, end, text });
  }
  return edits;
}

/** The URL for one `new URL("…", import.meta.url)`, unless it stays as written. */
export async function urlForUse(
  context: BuildContext,
  use: Omit<UrlUse, "literal">,
  { place, linkerUrl }: {
    place: () => Place;
    linkerUrl?: LinkerUrl | undefined;
  },
): Promise<string | undefined> {
  const { path, suffix, worker } = use;
  const isService = worker === "service" && context.find(path, path);
  const knownUrl = isService
    ? publishServiceWorker(context, path)
    : await linkerUrl?.(path);
  if (knownUrl !== undefined) return knownUrl + escapeSuffix(suffix);
  return await urlOf(context, use, place);
}

async function urlOf(
  context: BuildContext,
  { path, suffix, mayBeRoute }: {
    path: string;
    suffix: string;
    mayBeRoute?: boolean;
  },
  place: () => Place,
): Promise<string | undefined> {
  const options = { base: path, takesAnyFile: !mayBeRoute };
  const url = encodePath(path) + suffix;
  const reference = await context.reference(url, place, options);
  return reference?.url;
}

/** A stylesheet as its finished text; anything else as a `data:` URL. */
async function inline(
  context: BuildContext,
  path: string,
  place: () => Place,
): Promise<string> {
  if (context.find(path, path)?.contentType !== "text/css") {
    const url = await urlOf(context, { path, suffix: "?asset-content" }, place);
    return url ?? "";
  }
  const built = await context.build(path, place);
  return built?.asset.text.replace(MAP_COMMENT, "") ?? "";
}
