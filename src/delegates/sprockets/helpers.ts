// Sass's asset helpers. A function cannot build an asset while Sass runs, so it
// writes a placeholder, which the scan of the CSS turns into the URL.
import { escapeSuffix } from "../../assets/reference_urls.ts";
import type { Place } from "../../errors.ts";
import type { ScanContext } from "../../pipeline/interface/mod.ts";
import {
  decodePath,
  encodePath,
  extensionOf,
  isRemote,
  packageOf,
} from "../../sources/paths.ts";
import { explainMiss, isRelative, lookUp } from "./lookup.ts";

/** By the first word of a helper: its folder in `public`, and the extension it adds. */
const TYPES: Readonly<Record<string, { folder: string; extension?: string }>> =
  {
    asset: { folder: "" },
    audio: { folder: "/audios" },
    font: { folder: "/fonts" },
    image: { folder: "/images" },
    javascript: { folder: "/javascripts", extension: ".js" },
    stylesheet: { folder: "/stylesheets", extension: ".css" },
    video: { folder: "/videos" },
  };

/** Such as `sprockets-image:a.png!`. With a scheme, no step takes it for a file. */
const PLACEHOLDER = /sprockets-(\w+):([\w.~%/-]*)!/g;

/** A cheap test: matches any stylesheet that calls a helper, and few others. */
export const MAY_CALL_HELPER = /(?<!clip)[-_](?:ur[il]|path)\(/;

/** The names of all the helpers. */
export const HELPER_NAMES: readonly string[] = [
  ...Object.keys(TYPES).flatMap((type) => [`${type}-url`, `${type}-path`]),
  "asset-data-url",
  "asset-data-uri",
];

/** What the helpers need of the `sass` package. */
export interface SassLibrary {
  readonly SassString: new (
    text: string,
    options: { quotes: boolean },
  ) => object;
}

interface SassValue {
  assertString(name: string): { readonly text: string };
}

/** The helpers, as Sass takes them: by their signatures. */
export function sassHelpers(
  { SassString }: SassLibrary,
): Record<string, (args: SassValue[]) => object> {
  const functions: Record<string, (args: SassValue[]) => object> = {};
  for (const name of HELPER_NAMES) {
    const type = name.includes("data") ? "data" : name.split("-")[0]!;
    // `$options` is ignored. Before Rails 4, a second argument named the type.
    functions[`${name}($path, $options: null)`] = ([path]) => {
      const url = placeholderFor(type, path!.assertString("path").text);
      return name.endsWith("path")
        ? new SassString(url, { quotes: true })
        : new SassString(`url(${JSON.stringify(url)})`, { quotes: false });
    };
  }
  return functions;
}

/** The placeholder for a helper's argument, or the URL itself if it is final. */
function placeholderFor(type: string, url: string): string {
  const isData = type === "data";
  const isFinal = url === "" || isRemote(url) ||
    (url.startsWith("/") && !isData);
  if (isFinal) return url;

  const name = url.replace(/[?#].*/s, "");
  const encoded = encodePath(decodePath(name).replace(/^\//, ""));
  // A data URL keeps the fragment, but can have no query.
  const suffix = isData ? url.replace(/^[^#]*/, "") : url.slice(name.length);
  return `sprockets-${type}:${encoded}!${escapeSuffix(suffix)}`;
}

/**
 * Replaces the placeholders that helpers wrote. One that starts at any of `urlStarts`
 * gets a logical path, which the scan goes on to resolve like any other.
 */
export async function resolvePlaceholders(
  context: ScanContext,
  urlStarts: ReadonlySet<number>,
): Promise<void> {
  for (const match of context.text.matchAll(PLACEHOLDER)) {
    const [placeholder, type = "", encodedName = ""] = match;
    const { index } = match;
    const place = context.locate(index);
    const name = decodePath(encodedName);
    const path = await findTarget(context, { type, name, place });
    if (path === undefined) continue;

    const isLeftToScan = urlStarts.has(index) && type !== "data" &&
      !packageOf(path);
    const reference = isLeftToScan
      ? undefined
      : await context.reference(encodePath(path), () => place, {
        base: path,
        format: type === "data" ? "base64" : "versioned",
        takesAnyFile: true,
        startsAtAsset: true,
      });
    const url = reference?.url ?? encodePath(path);
    context.replace(index, index + placeholder.length, url);
  }
  context.apply();
}

/** The logical path that a helper names; reports it if there is none. */
async function findTarget(
  context: ScanContext,
  { type, name: argument, place }: { type: string; name: string; place: Place },
): Promise<string | undefined> {
  const { folder = "", extension } = TYPES[type] ?? {};
  const name = extension && extensionOf(argument) !== extension
    ? argument + extension
    : argument;

  const starts = isRelative(name) ? [context.path, place.path] : [context.path];
  for (const from of starts) {
    const path = await lookUp(context, { name, from, place });
    if (path !== undefined) return path;
  }

  // Rails looks in its public folder for a file that is not an asset.
  const inPublic = `${folder}/${name}`;
  if (context.isPublic(inPublic)) return inPublic;
  context.report(explainMiss(context, { name, from: context.path, place }));
  return undefined;
}
