// The expressions that stand for a file's URL, text or data in a script.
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

/** A linker's own URL for a file that it must not have built on its own. */
export type OwnUrl = (path: string) => Promise<string | undefined>;

/** How the script that a value leads to is loaded. */
export function loadOfValue({ kind }: FileTarget): Load | undefined {
  if (kind.includes("worker")) return "worker";
  return kind === "url" || kind === "inline" ? "url" : undefined;
}

/** The default export of a file that is imported as a value. */
export async function writeValue(
  context: BaseLinkContext,
  target: FileTarget,
  { place, ownUrl }: { place: () => Place; ownUrl?: OwnUrl },
): Promise<string> {
  const { kind, path, urlSuffix } = target;
  if (kind === "raw") return JSON.stringify(await context.read(path));
  if (kind === "json") {
    return `JSON.parse(${
      JSON.stringify((await readJson(context, path)).text)
    })`;
  }
  if (kind === "inline") {
    return JSON.stringify(await inline(context, path, place));
  }
  if (kind === "sheet") {
    const text = JSON.stringify(await inline(context, path, place));
    return `((sheet) => (sheet.replaceSync(${text}), sheet))(new CSSStyleSheet())`;
  }

  const own = await ownUrl?.(path);
  const url = JSON.stringify(
    own === undefined
      ? await urlOf(context, { path, suffix: urlSuffix }, place) ?? ""
      : own + escapeSuffix(urlSuffix),
  );
  if (kind === "url" || kind === "worker-url") return url;

  const isModule = own !== undefined ||
    (await context.build(path, place))?.isModule;
  const name = kind === "worker" ? "Worker" : "SharedWorker";
  return `function (options) { return new ${name}(${url}, ` +
    `Object.assign({ type: "${
      isModule ? "module" : "classic"
    }" }, options)); }`;
}

/** The text of a JSON file; what is wrong with it is reported. */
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
  ownUrl?: OwnUrl,
): Promise<Edit[]> {
  const edits: Edit[] = [];
  for (const use of script.urls) {
    const { start, end } = use.literal;
    const url = await urlForUse(context, use, {
      place: () => script.locate(start),
      ownUrl,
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
  { place, ownUrl }: { place: () => Place; ownUrl?: OwnUrl | undefined },
): Promise<string | undefined> {
  const { path, suffix, worker } = use;
  const isService = worker === "service" && context.find(path, path);
  const own = isService
    ? publishServiceWorker(context, path)
    : await ownUrl?.(path);
  return own === undefined
    ? await urlOf(context, use, place)
    : own + escapeSuffix(suffix);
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
  return (await context.reference(encodePath(path) + suffix, place, options))
    ?.url;
}

/** A stylesheet as its finished text; anything else as a `data:` URL. */
async function inline(
  context: BuildContext,
  path: string,
  place: () => Place,
): Promise<string> {
  if (context.find(path, path)?.contentType !== "text/css") {
    return await urlOf(context, { path, suffix: "?asset-content" }, place) ??
      "";
  }
  const { asset } = await context.build(path, place) ?? {};
  return asset?.text.replace(/\/\*# sourceMappingURL=\S+ \*\/\n$/, "") ?? "";
}
