import { decodePath, resolveUrl } from "../sources/paths.ts";
import { type Bytes, fromBase64 } from "../text/bytes.ts";
import type { Code, Original } from "../text/code.ts";
import { mappedCode, parseSourceMap } from "../text/source_map.ts";
import type { Job } from "./job.ts";

/** `text` seen through the map at `url`; `undefined` if none was shipped. */
export function applyVendorMap(
  job: Job,
  text: string,
  url: string,
): Code | undefined {
  const base = resolveUrl(url, job.path)?.path ?? job.path;
  const json = url.startsWith("data:")
    ? readDataUrl(url)
    : base === job.path
    ? undefined
    : readAsset(job, base);
  if (json === undefined) return undefined;

  const map = parseSourceMap(json);
  const root = map.sourceRoot?.replace(/\/?$/, "/").replace(/^\/$/, "") ?? "";
  const sources = (map.sources ?? []).map((name, index): Original => {
    const path = publicName(job, root + (name ?? "unknown"), base);
    return { path, text: map.sourcesContent?.[index] ?? undefined };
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

function readAsset(job: Job, path: string): string | undefined {
  if (!job.find(path)) return undefined;
  const bytes = job.trace.ask((run): Bytes | undefined => {
    const file = run.catalog.filesOf(path)[0];
    return file === undefined ? undefined : run.disk.files.read(file);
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
