import type { Delegate } from "../../pipeline/delegate.ts";
import { lazily } from "../lazily.ts";
import { usesConstants } from "./constants.ts";
import { HELPERS_PATH, TYPESCRIPT_HELPERS } from "./decorators.ts";
import { PACKAGES_PATH } from "./hot/packages/path.ts";
import { mayNeedMarks } from "./hot/refresh.ts";
import { ISLAND_SCRIPTS } from "./islands/frameworks.ts";
import { ROLLDOWN_UTILS } from "./libraries.ts";
import { isFromBundler } from "./modes.ts";

/** Scripts and modules, each linked as its sources and its pages say. */
export const javascript: Delegate = {
  contentType: "text/javascript",
  scan: lazily(async () => (await import("./scan/mod.ts")).scanScript),
  provides: { [PACKAGES_PATH]: () => "", ...ISLAND_SCRIPTS },
  compile: {
    when: (content, options) =>
      usesConstants(content, options) || mayNeedMarks(content, options),
    handler: lazily(async () => (await import("./compile.ts")).compileScript),
  },
  plan: lazily(async () => (await import("./plan/mod.ts")).planScripts),
  link: Object.assign(
    lazily(async () => (await import("./link.ts")).linkScript),
    { loadsModules: true },
  ),
  lower: {
    ...ROLLDOWN_UTILS,
    // The bundler does it there, and shares the helpers among the chunks.
    when: (_, options) => !isFromBundler(options),
    handler: lazily(async () => (await import("./lower.ts")).lowerScript),
  },
  minify: {
    ...ROLLDOWN_UTILS,
    handler: lazily(async () => (await import("./minify.ts")).minifyScript),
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
    handler: lazily(async () =>
      (await import("./compile.ts")).compileTypeScript
    ),
  },
};
