import { messageOf } from "../../errors.ts";
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { decodeText, encodeText } from "../../text/bytes.ts";
import { Lines } from "../../text/lines.ts";
import { parseSourceMap, type SourceMap } from "../../text/source_map.ts";
import { licenceLines } from "./licences.ts";
import { parseStylesheet } from "./parse.ts";

/** Minifies with Lightning CSS, which may merge and drop declarations. */
export function minifyWithLightning(
  { content, path, library, options, minifyOptions, error }: StepContext<
    unknown
  >,
): StepResult {
  const { licences, rest } = takeLicences(content);
  let result;
  try {
    result = library.transform({
      minify: true,
      targets: browsersOf(options.targets),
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
  const map = result.map &&
    { ...mapAfter(licences, decodeText(result.map)), sources: [path] };
  return { content: licences + decodeText(result.code), map };
}

/** `map`, for its text with the whole `lines` put before it. */
function mapAfter(lines: string, map: string): SourceMap {
  const { mappings, sources, names } = parseSourceMap(map);
  const skipped = ";".repeat(lines.split("\n").length - 1);
  return { mappings: skipped + mappings, sources, names };
}

/** The version of each browser, in one byte for each of its parts. */
export function browsersOf(targets: readonly string[]): object | undefined {
  const browsers: Record<string, number> = {};
  for (const target of targets.filter((each) => !each.startsWith("es"))) {
    const name = target.replace(/[\d.]+/, "").replace("ios", "ios_saf");
    const [major, minor = 0, patch = 0] = target.match(/\d+/g)!.map(Number);
    browsers[name] = major! << 16 | minor << 8 | patch;
  }
  return Object.keys(browsers).length > 0 ? browsers : undefined;
}

/** Lightning CSS keeps only the licences that lead a file; a bundle has more. */
function takeLicences(css: string): { licences: string; rest: string } {
  const found = new Set<string>();
  let rest = "";
  for (const { start, end } of parseStylesheet(css).comments) {
    const comment = css.slice(start, end);
    const lines = licenceLines(comment);
    if (!lines) continue;
    found.add(lines);
    // A comment of the same shape keeps every position as it was.
    rest += `${css.slice(rest.length, start)}/*${
      comment.slice(2, -2).replace(/./g, " ")
    }*/`;
  }
  return { licences: [...found].join(""), rest: rest + css.slice(rest.length) };
}
