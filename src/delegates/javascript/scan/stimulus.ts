// Rails finds Stimulus controllers by the import map, and is silent if it has none.
import { AssetError } from "../../../errors.ts";
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import { mappedNames } from "../../html/pins.ts";

/** The name by which Rails apps import that loader. */
export const STIMULUS_LOADING = "@hotwired/stimulus-loading";

const EXAMPLE = 'imports: { "controllers/": "controllers/" }';

/** Warns at its import, at `offset`, unless the map will name a controller. */
export function checkControllerPins(source: ScanContext, offset: number): void {
  const names = mappedNames(source);
  if (names && [...names.keys()].some((n) => n.endsWith("_controller"))) return;
  const lead = "This module looks for controllers in the import map";
  source.warn(
    new AssetError(
      names ? `${lead}, which has none` : `${lead}, and Darkroom writes none`,
      {
        ...source.locate(offset),
        fix: names
          ? `Pin their folder by its path within a load path, with a slash after the name: ${EXAMPLE}`
          : `Set javascript: "importmap", and pin their folder: ${EXAMPLE}`,
      },
    ),
  );
}
