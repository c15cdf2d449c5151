// The content types of common files that have no language of their own.
import { extensionOf } from "../sources/paths.ts";

const OFFICE = "application/vnd.openxmlformats-officedocument";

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

/** The content type of a file whose extension is not registered. */
export function guessContentType(path: string): string {
  if (WELL_KNOWN_JSON.test(path)) return "application/json";
  return TYPES[extensionOf(path).toLowerCase()] ?? "application/octet-stream";
}
