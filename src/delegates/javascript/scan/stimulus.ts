// Rails finds Stimulus controllers in the import map, and fails silently if the
// map names none.
import { AssetError } from "../../../errors.ts";
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import { importMapPins } from "../../html/pins.ts";

/** The name by which Rails apps import the loader of controllers. */
export const STIMULUS_LOADING = "@hotwired/stimulus-loading";

const EXAMPLE = 'imports: { "controllers/": "controllers/" }';

/** Warns at `offset`, the loader's import, unless the map names a controller. */
export function checkControllerPins(
  context: ScanContext,
  offset: number,
): void {
  function warn(problem: string, fix: string): void {
    const reason =
      `This module looks for controllers in the import map, ${problem}`;
    context.warn(new AssetError(reason, { ...context.locate(offset), fix }));
  }

  const names = importMapPins(context);
  if (!names) {
    warn(
      "and Darkroom writes none",
      `Set javascript: "importmap", and pin their folder: ${EXAMPLE}`,
    );
  } else if (![...names.keys()].some((name) => name.endsWith("_controller"))) {
    warn(
      "which has none",
      `Pin their folder by its path within a load path, with a slash after the name: ${EXAMPLE}`,
    );
  }
}
