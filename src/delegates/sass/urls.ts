import { isRemote } from "../../sources/paths.ts";
import { joinCode, originalCode, type Part } from "../../text/code.ts";
import { escapeRegExp } from "../../text/regexp.ts";
import {
  mappedCode,
  type SourceMap,
  writeSourceMap,
} from "../../text/source_map.ts";
import { parseStylesheet } from "../css/parse.ts";

/** A URL that is absolute, only a fragment, or empty. */
const NOT_RELATIVE = /^[/#]|^$/;

/**
 * Corrects Sass's source map, as a `url()` is relative to the file that it maps
 * to. Sass maps a value from another module to where it is used; the result maps
 * it to the one of `files` that wrote it.
 */
export function correctUrlOrigins(
  css: string,
  map: SourceMap,
  files: ReadonlyMap<string, string | undefined>,
): SourceMap | string {
  const sources = map.sources!.map((path, index) => ({
    path: path!,
    text: map.sourcesContent?.[index] ?? undefined,
  }));
  const code = mappedCode(css, map, sources);

  const parts: Part[] = [];
  let copiedTo = 0;
  for (const { start, end, value } of parseStylesheet(css).urls) {
    if (isRemote(value) || NOT_RELATIVE.test(value)) continue;

    const literal = literalPattern(value);
    const mappedText = code.locate(start)?.original.text ?? "";
    if (literal.test(mappedText)) continue;

    const origins = [...files].filter(([, text]) => literal.test(text ?? ""));
    if (origins.length !== 1) continue;

    const [path, text = ""] = origins[0]!;
    const at = text.search(literal);
    parts.push(
      code.slice(copiedTo, start),
      originalCode(path, text).slice(at, at, css.slice(start, end)),
    );
    copiedTo = end;
  }

  if (parts.length === 0) return map;
  return writeSourceMap(joinCode([...parts, code.slice(copiedTo, css.length)]));
}

/** Matches `url(…)` with exactly this URL, in quotes or not. */
function literalPattern(url: string): RegExp {
  const escaped = escapeRegExp(url);
  return new RegExp(String.raw`url\(\s*["']?${escaped}["'\s)]`, "i");
}
