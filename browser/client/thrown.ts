// Finds where in the sources an update went wrong.
import type { Problem } from "../../src/browser_code/protocol.ts";

/** A URL with a line and a column, as every engine writes it in a stack. */
const STACK_FRAME = /https?:\/\/[^/\s]+(\/[^\s)]*:\d+:\d+)/g;
const MAX_FRAMES = 20;

/**
 * Describes a thrown value for the overlay. `traceUrl` maps its stack to the
 * sources.
 */
export async function explainThrown(
  thrown: unknown,
  traceUrl: URL,
): Promise<Problem> {
  const url = new URL(traceUrl);
  const frames = [...String(Object(thrown).stack).matchAll(STACK_FRAME)];
  for (const [, frame] of frames.slice(0, MAX_FRAMES)) {
    url.searchParams.append("at", frame!);
  }
  const place = await fetch(url).then((response) => response.json())
    .catch(() => ({}));

  const isOtherObject = thrown instanceof Object && !(thrown instanceof Error);
  return {
    place: "In the page",
    frame: [],
    ...place,
    reason: isOtherObject
      ? "An object was thrown: see the console"
      : String(thrown),
    fix: "Correct it and save: the update runs again",
  };
}
