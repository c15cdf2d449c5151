// Files that are served byte for byte: those of a `public` folder, and those of
// no known extension whose URL a script takes.
import { extensionOf } from "../sources/paths.ts";
import type { Language } from "./registry.ts";

/** For common files that have no language of their own. */
const TYPES: Readonly<Record<string, string>> = {
  ".atom": "application/atom+xml",
  ".glb": "model/gltf-binary",
  ".gltf": "model/gltf+json",
  ".gz": "application/gzip",
  ".ics": "text/calendar",
  ".md": "text/markdown",
  ".rss": "application/rss+xml",
  ".xhtml": "application/xhtml+xml",
  ".yaml": "application/yaml",
  ".yml": "application/yaml",
  ".zip": "application/zip",
};

/** A language with no hooks, for a file whose extension is not registered. */
export function verbatimLanguage(path: string): Language {
  const contentType = TYPES[extensionOf(path).toLowerCase()] ??
    "application/octet-stream";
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
