// Files that are served byte for byte: those of a `public` folder, and those of
// no known extension that something names.
import { guessContentType } from "../../assets/common_types.ts";
import type { Language } from "./registry.ts";

/** A language with no hooks, for a file whose extension is not registered. */
export function verbatimLanguage(path: string): Language {
  const contentType = guessContentType(path);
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
