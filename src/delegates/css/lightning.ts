import { messageOf } from "../../errors.ts";
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { decodeText, encodeText } from "../../text/bytes.ts";
import { Lines } from "../../text/lines.ts";
import { parseSourceMap } from "../../text/source_map.ts";
import { licenceLines } from "./licences.ts";
import { parseStylesheet } from "./parse.ts";

/** Minifies with Lightning CSS, which may merge and drop declarations. */
export function minifyWithLightning(context: StepContext<unknown>): StepResult {
  const { content, path, library, options, minifyOptions } = context;
  const { licences, rest } = extractLicences(content);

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
    return context.error(`Cannot minify: ${messageOf(thrown)}`, {
      offset: loc && new Lines(rest).startOf(loc.line - 1) + loc.column - 1,
      fix: 'Correct the rule, or list the asset in the "minified" option',
    });
  }

  const minified = licences + decodeText(result.code);
  if (!result.map) return { content: minified };

  const { mappings, names } = parseSourceMap(decodeText(result.map));
  const licenceMappings = ";".repeat(licences.split("\n").length - 1);
  return {
    content: minified,
    map: { mappings: licenceMappings + mappings, sources: [path], names },
  };
}

/** Whether a target names a browser, rather than a version such as `es2020`. */
export function isBrowserTarget(target: string): boolean {
  return !target.startsWith("es");
}

/** The browsers among `targets`, as Lightning CSS takes them: 15.4 is `0x0f0400`. */
export function browsersOf(targets: readonly string[]): object | undefined {
  const browsers: Record<string, number> = {};
  for (const target of targets.filter(isBrowserTarget)) {
    const name = target.replace(/[\d.]+/, "").replace("ios", "ios_saf");
    const [major, minor = 0, patch = 0] = target.match(/\d+/g)!.map(Number);
    browsers[name] = major! << 16 | minor << 8 | patch;
  }
  return Object.keys(browsers).length > 0 ? browsers : undefined;
}

/** Lightning CSS keeps only the licences that lead a file; a bundle has more. */
function extractLicences(css: string): { licences: string; rest: string } {
  const licences = new Set<string>();
  let rest = "";
  for (const { start, end } of parseStylesheet(css).comments) {
    const comment = css.slice(start, end);
    const lines = licenceLines(comment);
    if (!lines) continue;

    licences.add(lines);
    // A blank comment of the same shape keeps every line and column as it was.
    const blank = comment.slice(2, -2).replace(/./g, " ");
    rest += `${css.slice(rest.length, start)}/*${blank}*/`;
  }
  rest += css.slice(rest.length);
  return { licences: [...licences].join(""), rest };
}
