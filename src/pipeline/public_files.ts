// Files of a `public` folder, which are served as they are.
import { extensionOf } from "../sources/paths.ts";
import type { Language } from "./registry.ts";

/** For what is often public, and has no language of its own. */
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

/** A language with no hooks. `registered` is that of the file's extension. */
export function publicLanguage(
  path: string,
  registered: Language | undefined,
): Language {
  // A source that is not compiled does not have the type of its output.
  const known = registered?.next ? undefined : registered?.contentType;
  const contentType = known ?? TYPES[extensionOf(path).toLowerCase()] ??
    "application/octet-stream";
  return { contentType, next: undefined, isPublic: true };
}
