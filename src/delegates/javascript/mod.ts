import type { Delegate } from "../../pipeline/interface/mod.ts";
import { compileScript, compileTypeScript } from "./compile.ts";
import { usesConstants } from "./constants.ts";
import { HELPERS_PATH, TYPESCRIPT_HELPERS } from "./decorators.ts";
import { PACKAGES_PATH } from "./hot/packages/path.ts";
import { mayNeedMarks } from "./hot/refresh.ts";
import { ISLAND_SCRIPTS } from "./islands/frameworks.ts";
import { ROLLDOWN_UTILS } from "./libraries.ts";
import { linkScript } from "./link.ts";
import { lowerScript } from "./lower.ts";
import { minifyScript } from "./minify.ts";
import { isFromBundler } from "./modes.ts";
import { planScripts } from "./plan/mod.ts";
import { scanScript } from "./scan/mod.ts";

/** Scripts and modules, each linked as its sources and its pages say. */
export const javascript: Delegate = {
  contentType: "text/javascript",
  scan: scanScript,
  provides: { [PACKAGES_PATH]: () => "", ...ISLAND_SCRIPTS },
  compile: {
    when: (content, options) =>
      usesConstants(content, options) || mayNeedMarks(content, options),
    handler: compileScript,
  },
  plan: planScripts,
  link: Object.assign(
    linkScript,
    { loadsModules: true },
  ),
  lower: {
    ...ROLLDOWN_UTILS,
    // The bundler does it there, and shares the helpers among the chunks.
    when: (_, options) => !isFromBundler(options),
    handler: lowerScript,
  },
  minify: {
    ...ROLLDOWN_UTILS,
    handler: minifyScript,
  },
  mapComment: (url) => `//# sourceMappingURL=${url}`,
};

/** CommonJS by its extension, which only a bundle can use. */
export const commonJs: Delegate = { extends: javascript, partial: /\.cjs$/i };

/** TypeScript and JSX. */
export const typescript: Delegate = {
  extension: ".js",
  partial: /\.d\.m?ts$/i,
  provides: { [HELPERS_PATH]: () => TYPESCRIPT_HELPERS },
  compile: {
    ...ROLLDOWN_UTILS,
    delegate: javascript,
    handler: compileTypeScript,
  },
};
