import type { Delegate } from "../../pipeline/interface/mod.ts";
import {
  compileScript,
  compileTypeScript,
  mayNeedCompiling,
} from "./compile.ts";
import { HELPERS_PATH, TYPESCRIPT_HELPERS } from "./decorators.ts";
import { PACKAGES_PATH } from "./hot/packages/table.ts";
import { ISLAND_SCRIPTS } from "./islands/frameworks.ts";
import { ROLLDOWN_UTILS } from "./libraries.ts";
import { linkScript } from "./link.ts";
import { lowerScript } from "./lower.ts";
import { minifyScript } from "./minify.ts";
import { isFromBundler } from "./modes.ts";
import { planScripts } from "./plan/mod.ts";
import { scanScript } from "./scan/mod.ts";

/**
 * Classic scripts and modules. Their syntax, and how pages load them, decide
 * how they are linked.
 */
export const javascript: Delegate = {
  contentType: "text/javascript",
  scan: scanScript,
  provides: { [PACKAGES_PATH]: () => "", ...ISLAND_SCRIPTS },
  compile: { when: mayNeedCompiling, handler: compileScript },
  plan: planScripts,
  link: Object.assign(linkScript, { loadsModules: true }),
  lower: {
    ...ROLLDOWN_UTILS,
    // The bundler lowers its own chunks, and shares the helpers among them.
    when: (_, options) => !isFromBundler(options),
    handler: lowerScript,
  },
  minify: { ...ROLLDOWN_UTILS, handler: minifyScript },
  mapComment: (url) => `//# sourceMappingURL=${url}`,
};

/** `.cjs` files. They are partials, because only a bundle can use CommonJS. */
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
