// Files that are served byte for byte: those of a `public` folder, and those of
// no known extension that something names.
import { extensionOf } from "../sources/paths.ts";
import type { Language } from "./registry.ts";

const OFFICE = "application/vnd.openxmlformats-officedocument";

/** For common files that have no language of their own. */
const TYPES: Readonly<Record<string, string>> = {
  ".atom": "application/atom+xml",
  ".docx": `${OFFICE}.wordprocessingml.document`,
  ".epub": "application/epub+zip",
  ".geojson": "application/geo+json",
  ".glb": "model/gltf-binary",
  ".gltf": "model/gltf+json",
  ".gz": "application/gzip",
  ".ics": "text/calendar",
  ".m3u8": "application/vnd.apple.mpegurl",
  ".md": "text/markdown",
  ".pptx": `${OFFICE}.presentationml.presentation`,
  ".rss": "application/rss+xml",
  ".tar": "application/x-tar",
  ".tif": "image/tiff",
  ".tiff": "image/tiff",
  ".vcf": "text/vcard",
  ".xhtml": "application/xhtml+xml",
  ".xlsx": `${OFFICE}.spreadsheetml.sheet`,
  ".xsl": "application/xslt+xml",
  ".yaml": "application/yaml",
  ".yml": "application/yaml",
  ".zip": "application/zip",
};

/** JSON that must have no extension, and is refused under another type. */
const WELL_KNOWN_JSON =
  /^\/\.well-known\/(?:apple-app-site-association|openid-configuration|oauth-[\w-]+|webauthn|nodeinfo|matrix\/\w+)$/;

/** A language with no hooks, for a file whose extension is not registered. */
export function verbatimLanguage(path: string): Language {
  const contentType = WELL_KNOWN_JSON.test(path)
    ? "application/json"
    : TYPES[extensionOf(path).toLowerCase()] ?? "application/octet-stream";
  return { contentType, next: undefined, isVerbatim: true };
}

/** The same for a public file. `registered` is the language of its extension. */
export function publicLanguage(
  path: string,
  registered: Language | undefined,
): Language {
  // A source that is not compiled does not have the type of its output.
  const known = registered &&
    !registered.next && { contentType: registered.contentType };
  return { ...verbatimLanguage(path), ...known, isPublic: true };
}
