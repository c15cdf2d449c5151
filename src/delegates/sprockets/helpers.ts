// Sass's asset helpers. A function cannot build an asset while Sass runs, so it
// writes a mark, which the scan of the CSS turns into the URL.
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

/** It has a scheme, so that no step before the scan takes it for a file. */
const MARK = /sprockets-(\w+):([\w.~%/-]*)!/g;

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
  return Object.fromEntries(HELPER_NAMES.map((name) => [
    // Before Rails 4, a second argument named the type.
    `${name}($path, $options: null)`,
    ([path]: SassValue[]) => {
      const type = name.includes("data") ? "data" : name.split("-")[0]!;
      const url = markOf(type, path!.assertString("path").text);
      return name.endsWith("path")
        ? new SassString(url, { quotes: true })
        : new SassString(`url(${JSON.stringify(url)})`, { quotes: false });
    },
  ]));
}

function markOf(type: string, url: string): string {
  const isFinal = url === "" || isRemote(url) ||
    url.startsWith("/") && type !== "data";
  if (isFinal) return url;
  const name = url.replace(/[?#].*/s, "");
  const suffix = type === "data"
    ? url.replace(/^[^#]*/, "")
    : url.slice(name.length);
  return `sprockets-${type}:${
    encodePath(decodePath(name).replace(/^\//, ""))
  }!${escapeSuffix(suffix)}`;
}

/**
 * Replaces the marks that helpers wrote. One that starts at any of `urlStarts`
 * gets a logical path, which the scan goes on to resolve like any other.
 */
export async function resolveMarks(
  source: ScanContext,
  urlStarts: ReadonlySet<number>,
): Promise<void> {
  for (
    const { 0: mark, 1: type, 2: name, index } of source.text.matchAll(MARK)
  ) {
    const place = source.locate(index);
    const path = await find(source, {
      type: type!,
      name: decodePath(name!),
      place,
    });
    const replace = (text: string) =>
      source.replace(index, index + mark.length, text);
    if (path === undefined) continue;

    const isLeftToScan = urlStarts.has(index) && type !== "data" &&
      !packageOf(path);
    const reference = isLeftToScan
      ? undefined
      : await source.reference(encodePath(path), () => place, {
        base: path,
        format: type === "data" ? "base64" : "versioned",
        takesAnyFile: true,
        startsAtAsset: true,
      });
    replace(reference?.url ?? encodePath(path));
  }
  source.apply();
}

/** The logical path that a helper names; reports it if there is none. */
async function find(
  source: ScanContext,
  { type, name: given, place }: { type: string; name: string; place: Place },
): Promise<string | undefined> {
  const { folder = "", extension } = TYPES[type] ?? {};
  const name = extension && extensionOf(given) !== extension
    ? given + extension
    : given;
  const starts = isRelative(name) ? [source.path, place.path] : [source.path];
  for (const from of starts) {
    const path = await lookUp(source, { name, from, place });
    if (path !== undefined) return path;
  }

  // Rails looks in its public folder for what is no asset.
  const inPublic = `${folder}/${name}`;
  if (source.isPublic(inPublic)) return inPublic;
  source.report(explainMiss(source, { name, from: source.path, place }));
  return undefined;
}
