import { messageOf } from "../../errors.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { Lines } from "../../text/lines.ts";
import { leaveAsItIs } from "../markup.ts";

/** A page may point at an image's ids, or inline it and style its elements. */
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
    const offset = line && new Lines(content).startOf(line - 1) + column - 1;
    return leaveAsItIs(context, reason, offset);
  }
}
