// Errors as the overlay shows them.
import type { Problem } from "../browser_code/protocol.ts";
import { type AssetError, type Place, placeOf } from "../errors.ts";
import { packageOf } from "../sources/paths.ts";
import type { Code } from "../text/code.ts";
import { Lines } from "../text/lines.ts";

type Located = Pick<Problem, "place" | "frame">;

const FRAME = { lines: 2, width: 160 };

/** An error of the build. `source` is the text of its file. */
export function problemOf(error: AssetError, source = ""): Problem {
  return { ...locate(error, source), reason: error.reason, fix: error.fix };
}

/**
 * Where a stack leads in the sources: to its first frame in the app, else in a
 * package. A frame is a URL path with a line and a column.
 */
export function locateStack(
  frames: readonly string[],
  codeAt: (url: string) => Code | undefined,
): Located | undefined {
  let inPackage: Located | undefined;
  for (const frame of frames) {
    const [, url, line, column] = /^([^?#]*).*:(\d+):(\d+)$/.exec(frame) ?? [];
    const code = url === undefined ? undefined : codeAt(url);
    const position = code?.locate(
      new Lines(code.text).startOf(Number(line) - 1) + Number(column) - 1,
    );
    if (!position) continue;

    const { path, text = "" } = position.original;
    const located = locate(placeOf(position, path), text);
    if (!packageOf(path) && !path.startsWith("/chunks/")) return located;
    inPackage ??= located;
  }
  return inPackage;
}

function locate(place: Place, source: string): Located {
  const { path, line, column } = place;
  return {
    place: [path, line, column].filter(Boolean).join(":"),
    frame: frameOf(place, source),
  };
}

/** The lines around an error, each as its number, its text and any column. */
function frameOf(
  { line, column = 1, sourceLine }: Place,
  source: string,
): Problem["frame"] {
  if (line === undefined || sourceLine === undefined) return [];
  const lines = new Lines(source);
  const reach = lines.textOf(line - 1) === sourceLine ? FRAME.lines : 0;
  const start = column > FRAME.width ? column - FRAME.width / 2 : 0;
  const frame = [];
  for (
    let number = Math.max(1, line - reach);
    number <= line + reach;
    number++
  ) {
    const text = number === line ? sourceLine : lines.textOf(number - 1);
    if (number > line && lines.startOf(number - 1) >= source.length) break;
    frame.push({
      number,
      text: text.slice(start, start + FRAME.width),
      ...number === line && { column: column - 1 - start },
    });
  }
  return frame;
}
