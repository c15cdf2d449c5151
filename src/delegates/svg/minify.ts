import { messageOf } from "../../errors.ts";
import type { Step } from "../../pipeline/delegate.ts";
import { Lines } from "../../text/lines.ts";

/** A page may point at an image's ids, or inline it and style its elements. */
const OVERRIDES = {
  cleanupIds: false,
  convertShapeToPath: false,
  convertEllipseToCircle: false,
  inlineStyles: false,
  minifyStyles: { usage: false },
  removeHiddenElems: false,
  removeUselessStrokeAndFill: false,
  removeUnknownsAndDefaults: { defaultAttrs: false, keepRoleAttr: true },
};

/** Minifies with SVGO. */
export const minifyImage: Step<unknown> = {
  library: "svgo",
  version: "^4.1.0",
  handler({ content, library, minifyOptions, error }) {
    const plugins = [{
      name: "preset-default",
      params: { overrides: OVERRIDES },
    }];
    try {
      return library.optimize(content, { plugins, ...minifyOptions }).data;
    } catch (thrown) {
      const { reason = messageOf(thrown), line, column } = Object(thrown);
      return error(`Cannot minify: ${reason}`, {
        offset: line && new Lines(content).startOf(line - 1) + column - 1,
        fix: 'Correct the image, or list it in the "minified" option',
      });
    }
  },
};
