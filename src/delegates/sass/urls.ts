import { isRemote } from "../../sources/paths.ts";
import { joinCode, originalCode, type Part } from "../../text/code.ts";
import {
  mappedCode,
  type SourceMap,
  writeSourceMap,
} from "../../text/source_map.ts";
import { parseStylesheet } from "../css/parse.ts";

/**
 * A `url()` starts from the file that the map gives for it. Sass maps a value
 * from another module to where it is used; this maps it to where it is written.
 */
export function creditUrls(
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
  let kept = 0;
  for (const { start, end, value } of parseStylesheet(css).urls) {
    if (isRemote(value) || /^[/#]|^$/.test(value)) continue;
    const literal = new RegExp(
      String.raw`url\(\s*["']?${value.replace(/\W/g, "\\$&")}["'\s)]`,
      "i",
    );
    if (literal.test(code.locate(start)?.original.text ?? "")) continue;
    const [writer, rival] = [...files].filter(([, text]) =>
      literal.test(text ?? "")
    );
    if (!writer || rival) continue;
    const [path, text = ""] = writer;
    const at = text.search(literal);
    parts.push(
      code.slice(kept, start),
      originalCode(path, text).slice(at, at, css.slice(start, end)),
    );
    kept = end;
  }
  if (parts.length === 0) return map;
  return writeSourceMap(joinCode([...parts, code.slice(kept, css.length)]));
}
