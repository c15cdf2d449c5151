import { messageOf } from "../../errors.ts";
import type { StepContext, StepResult } from "../../pipeline/delegate.ts";
import { decodeText, encodeText } from "../../text/bytes.ts";
import { Lines } from "../../text/lines.ts";
import { parseSourceMap, type SourceMap } from "../../text/source_map.ts";
import { parseStylesheet } from "./parse.ts";

const LICENCE = /^\/\*!|@license|@preserve/;

/** Minifies with Lightning CSS. */
export function minifyStylesheet(context: StepContext<unknown>): StepResult {
  return transform(context, "minify");
}

/** Lowers syntax and adds vendor prefixes with Lightning CSS. */
export function lowerStylesheet(context: StepContext<unknown>): StepResult {
  return transform(context, "lower");
}

function transform(
  { content, path, library, options, minifyOptions, error }: StepContext<
    unknown
  >,
  action: "minify" | "lower",
): StepResult {
  const { licences, rest } = takeLicences(content);
  let result;
  try {
    result = library.transform({
      minify: action === "minify",
      targets: browsersOf(options.targets),
      ...minifyOptions,
      filename: path,
      code: encodeText(rest),
      sourceMap: options.sourceMaps,
    });
  } catch (thrown) {
    const { loc } = thrown as { loc?: { line: number; column: number } };
    return error(`Cannot ${action}: ${messageOf(thrown)}`, {
      offset: loc && new Lines(rest).startOf(loc.line - 1) + loc.column - 1,
      fix: action === "minify"
        ? 'Correct the rule, or list the asset in the "minified" option'
        : 'Rewrite the rule in standard CSS, or do without the "targets" option',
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

/** The oldest version of each browser, in one byte for each of its parts. */
function browsersOf(targets: readonly string[]): object | undefined {
  const browsers: Record<string, number> = {};
  for (const target of targets.filter((each) => !each.startsWith("es"))) {
    const name = target.replace(/[\d.]+/, "").replace("ios", "ios_saf");
    const [major, minor = 0, patch = 0] = target.match(/\d+/g)!.map(Number);
    const version = major! << 16 | minor << 8 | patch;
    browsers[name] = Math.min(version, browsers[name] ?? version);
  }
  return Object.keys(browsers).length > 0 ? browsers : undefined;
}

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
