import { messageOf } from "../../errors.ts";
import type { Step } from "../../pipeline/delegate.ts";
import { decodeText, encodeText } from "../../text/bytes.ts";
import { Lines } from "../../text/lines.ts";
import { parseSourceMap } from "../../text/source_map.ts";
import { parseStylesheet } from "./parse.ts";

const LICENCE = /^\/\*!|@license|@preserve/;

/** Minifies with Lightning CSS. */
export const minifyStylesheet: Step<unknown> = {
  library: "lightningcss",
  version: "^1.33.0",
  handler({ content, path, library, options, minifyOptions, error }) {
    const { licences, rest } = takeLicences(content);
    let result;
    try {
      result = library.transform({
        minify: true,
        ...minifyOptions,
        filename: path,
        code: encodeText(rest),
        sourceMap: options.sourceMaps,
      });
    } catch (thrown) {
      const { loc } = thrown as { loc?: { line: number; column: number } };
      return error(`Cannot minify: ${messageOf(thrown)}`, {
        offset: loc && new Lines(rest).startOf(loc.line - 1) + loc.column - 1,
        fix: 'Correct the rule, or list the asset in the "minified" option',
      });
    }
    const map = result.map && parseSourceMap(decodeText(result.map));
    return {
      content: licences + decodeText(result.code),
      map: map && {
        mappings: licences.replace(/[^\n]/g, "").replaceAll("\n", ";") +
          map.mappings,
        sources: [path],
        names: map.names,
      },
    };
  },
};

/** Lightning CSS keeps only the licences that lead a file; a bundle has more. */
function takeLicences(css: string): { licences: string; rest: string } {
  const found = new Set<string>();
  let rest = "";
  for (const { start, end } of parseStylesheet(css).comments) {
    const comment = css.slice(start, end);
    if (!LICENCE.test(comment)) continue;
    found.add(`${comment.replace(/\r\n?|[\u2028\u2029]/g, "\n")}\n`);
    // A comment of the same shape keeps every position as it was.
    rest += `${css.slice(rest.length, start)}/*${
      comment.slice(2, -2).replace(/./g, " ")
    }*/`;
  }
  return { licences: [...found].join(""), rest: rest + css.slice(rest.length) };
}
