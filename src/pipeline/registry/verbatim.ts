// Files that are served byte for byte: those of a `public` folder, and those of
// no known extension that an asset refers to.
import { guessContentType } from "../../assets/common_types.ts";
import type { Language } from "./language.ts";

/** A language with no hooks, for a file whose extension is not registered. */
export function verbatimLanguage(path: string): Language {
  const contentType = guessContentType(path);
  return { contentType, next: undefined, isVerbatim: true };
}

/** The language of a public file. `registered` is that of its extension. */
export function publicLanguage(
  path: string,
  registered: Language | undefined,
): Language {
  // A public `.scss` is not compiled, so it must not be served as CSS.
  const contentType = registered && !registered.next
    ? registered.contentType
    : guessContentType(path);
  return { contentType, next: undefined, isVerbatim: true, isPublic: true };
}
