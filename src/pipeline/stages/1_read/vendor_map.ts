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
  const json = url.startsWith("data:")
    ? readDataUrl(url)
    : base === path
    ? undefined
    : readAsset(job, base, path);
  if (json === undefined) return undefined;

  const map = parseSourceMap(json);
  const root = map.sourceRoot?.replace(/\/?$/, "/").replace(/^\/$/, "") ?? "";
  const sources = (map.sources ?? []).map((name, index): Original => {
    const source = publicName(job, root + (name ?? "unknown"), base);
    // Many packages ship their sources as files, and not within the map.
    const text = map.sourcesContent?.[index] ??
      (packageOf(source) && readAsset(job, source, path));
    return { path: source, text };
  });
  return mappedCode(text, map, sources);
}

/** Keeps the folders of the machine that made a map out of ours. */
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
