import { SYSTEMS } from "./disk.ts";
import { FOLDING_CASES } from "./folding.ts";
import { WINDOWS_CASES } from "./windows.ts";

/** The tests for `system`, by title. Each takes an `App`. */
export function casesFor(system) {
  return { ...FOLDING_CASES, ...SYSTEMS[system].isWindows && WINDOWS_CASES };
}
