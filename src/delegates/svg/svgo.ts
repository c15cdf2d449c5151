import { messageOf } from "../../errors.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { Lines } from "../../text/lines.ts";
import { leaveUnminified } from "../minifier.ts";

/**
 * Turns off the optimizations that would break a page which links to an image's
 * ids, or inlines it and styles its elements.
 */
const OVERRIDES = {
  cleanupIds: false,
  collapseGroups: false,
  convertShapeToPath: false,
  convertEllipseToCircle: false,
  inlineStyles: false,
  mergePaths: false,
  mergeStyles: false,
  minifyStyles: false,
  removeComments: { preservePatterns: [/^!|licen[cs]e|copyright|©/i] },
  removeEmptyContainers: false,
  removeHiddenElems: false,
  removeUselessStrokeAndFill: false,
  removeUnknownsAndDefaults: { defaultAttrs: false, keepRoleAttr: true },
  sortDefsChildren: false,
};

/** Minifies with SVGO, which rewrites paths and attributes. */
export function minifyWithSvgo(context: StepContext<unknown>): string {
  const { content, library, minifyOptions } = context;
  const plugins = [{
    name: "preset-default",
    params: { overrides: OVERRIDES },
  }];

  try {
    return library.optimize(content, { plugins, ...minifyOptions }).data;
  } catch (thrown) {
    const { reason = messageOf(thrown), line, column } = Object(thrown);
    if (!line) return leaveUnminified(context, reason);
    const offset = new Lines(content).startOf(line - 1) + column - 1;
    return leaveUnminified(context, reason, offset);
  }
}
