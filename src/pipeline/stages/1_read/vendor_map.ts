// Follows the source map that a vendored file or a package was shipped with.
import { decodePath, packageOf, resolveUrl } from "../../../sources/paths.ts";
import { type Bytes, fromBase64 } from "../../../text/bytes.ts";
import type { Code, Original } from "../../../text/code.ts";
import { mappedCode, parseSourceMap } from "../../../text/source_map.ts";
import type { Job } from "../../jobs/job.ts";

/** The text at `path` seen through the map at `url`, if one was shipped. */
export function applyVendorMap(
  job: Job,
  { path, text, url }: { path: string; text: string; url: string },
): Code | undefined {
  const base = resolveUrl(url, path)?.path ?? path;
  let json: string | undefined;
  if (url.startsWith("data:")) json = readDataUrl(url);
  else if (base !== path) json = readAsset(job, base, path);
  if (json === undefined) return undefined;

  const map = parseSourceMap(json);
  const root = asFolder(map.sourceRoot ?? "");
  const sources = (map.sources ?? []).map((name, index): Original => {
    const source = publicName(job, root + (name ?? "unknown"), base);
    // Many packages ship their sources as files, and not within the map.
    const text = map.sourcesContent?.[index] ??
      (packageOf(source) && readAsset(job, source, path));
    return { path: source, text };
  });
  return mappedCode(text, map, sources);
}

/** `sourceRoot` with a final slash, or nothing if it names no folder. */
function asFolder(root: string): string {
  return root === "" || root === "/" ? "" : root.replace(/\/?$/, "/");
}

/** A source's name without the absolute folders of the machine that made the map. */
function publicName(job: Job, name: string, base: string): string {
  const isAbsolute = /^(?:file:|[a-z]:[/\\]|[/\\])/i.test(name);
  const relative = isAbsolute && !job.find(name)
    ? name.replace(/^.*[/\\]/, "")
    : name;
  return resolveUrl(relative, base)?.path ?? name;
}

function readAsset(job: Job, path: string, from: string): string | undefined {
  if (!job.find(path, from)) return undefined;
  const bytes = job.trace.ask((run): Bytes | undefined => {
    const file = run.catalog.filesOf(path)[0];
    return file === undefined ? undefined : run.disk.files.readIfPresent(file);
  });
  return bytes && new TextDecoder().decode(bytes);
}

function readDataUrl(url: string): string {
  const comma = url.indexOf(",");
  const data = url.slice(comma + 1);
  return url.slice(0, comma).endsWith(";base64")
    ? new TextDecoder().decode(fromBase64(decodePath(data)))
    : decodeURIComponent(data);
}
