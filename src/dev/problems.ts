// Errors as the overlay shows them.
import type { Problem } from "../browser_code/protocol.ts";
import { type AssetError, type Place, placeOf } from "../errors.ts";
import { packageOf } from "../sources/paths.ts";
import type { Code } from "../text/code.ts";
import { Lines } from "../text/lines.ts";

type Located = Pick<Problem, "place" | "frame">;

/** How many lines a code frame shows on each side of the error. */
const CONTEXT_LINES = 2;
const FRAME_WIDTH = 160;
/** Matches `/app.js?v=1:12:34`, and captures the path, the line and the column. */
const STACK_FRAME = /^([^?#]*).*:(\d+):(\d+)$/;

/** A build error as the overlay shows it. `source` is the text of its file. */
export function problemOf(error: AssetError, source = ""): Problem {
  return { ...locate(error, source), reason: error.reason, fix: error.fix };
}

/**
 * Maps a stack trace to the sources: to its first frame in the app, or else to
 * its first in a package. Each of `frames` is like `/app.js:12:34`.
 */
export function locateStack(
  frames: readonly string[],
  codeAt: (url: string) => Code | undefined,
): Located | undefined {
  let inPackage: Located | undefined;
  for (const frame of frames) {
    const [, url, line, column] = STACK_FRAME.exec(frame) ?? [];
    const code = url === undefined ? undefined : codeAt(url);
    if (!code) continue;

    const lineStart = new Lines(code.text).startOf(Number(line) - 1);
    const position = code.locate(lineStart + Number(column) - 1);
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
    frame: codeFrameOf(place, source),
  };
}

/** The lines around an error. The error's own line also has its column. */
function codeFrameOf(
  { line, column = 1, sourceLine }: Place,
  source: string,
): Problem["frame"] {
  if (line === undefined || sourceLine === undefined) return [];

  const lines = new Lines(source);
  // If `source` lacks the error's line, its neighbours would be wrong too.
  const context = lines.textOf(line - 1) === sourceLine ? CONTEXT_LINES : 0;
  const first = Math.max(1, line - context);
  const left = column > FRAME_WIDTH ? column - FRAME_WIDTH / 2 : 0;
  const crop = (text: string) => text.slice(left, left + FRAME_WIDTH);

  const frame = [];
  for (let number = first; number <= line + context; number++) {
    if (number > line && lines.startOf(number - 1) >= source.length) break;
    if (number === line) {
      frame.push({ number, text: crop(sourceLine), column: column - 1 - left });
    } else {
      frame.push({ number, text: crop(lines.textOf(number - 1)) });
    }
  }
  return frame;
}
