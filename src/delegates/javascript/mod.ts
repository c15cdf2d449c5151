import type { JavaScriptMode } from "../../options.ts";
import type { Delegate } from "../../pipeline/delegate.ts";
import { lazily } from "../lazily.ts";
import { ROLLDOWN_UTILS } from "./libraries.ts";

type Mode = { [Hook in "scan" | "link"]: NonNullable<Delegate[Hook]> };

const MODES: Record<JavaScriptMode, Mode> = {
  concat: {
    scan: lazily(async () => (await import("./concat.ts")).scanScript),
    link: lazily(async () => (await import("./concat.ts")).linkScripts),
  },
  iife: {
    scan: lazily(async () => (await import("./iife/compile.ts")).compileModule),
    link: lazily(async () => (await import("./iife/link.ts")).linkModules),
  },
  importmap: {
    scan: lazily(async () => (await import("./importmap.ts")).scanNativeModule),
    link: lazily(async () => (await import("./importmap.ts")).linkNativeModule),
  },
  bundle: {
    scan: lazily(async () => (await import("./bundle/scan.ts")).scanForBundler),
    link: lazily(async () =>
      (await import("./bundle/link.ts")).linkWithBundler
    ),
  },
};

/** Scripts and modules, bundled as the `javascript` option says. */
export const javascript: Delegate = {
  contentType: "text/javascript",
  scan: (source) => MODES[source.options.javascript].scan(source),
  compile: {
    ...ROLLDOWN_UTILS,
    when: (content, { define, javascript }) =>
      javascript !== "bundle" &&
      Object.keys(define).some((name) =>
        content.includes(name.split(".").pop()!)
      ),
    handler: lazily(async () =>
      (await import("./compile.ts")).substituteConstants
    ),
  },
  link: (bundle) => MODES[bundle.options.javascript].link(bundle),
  lower: {
    ...ROLLDOWN_UTILS,
    // The bundler does it there, and shares the helpers among the chunks.
    when: (_, { javascript }) => javascript !== "bundle",
    handler: lazily(async () => (await import("./lower.ts")).lowerScript),
  },
  minify: {
    ...ROLLDOWN_UTILS,
    handler: lazily(async () => (await import("./minify.ts")).minifyScript),
  },
  mapComment: (url) => `//# sourceMappingURL=${url}`,
};

/** TypeScript and JSX. */
export const typescript: Delegate = {
  extension: ".js",
  partial: /\.d\.m?ts$/i,
  compile: {
    ...ROLLDOWN_UTILS,
    delegate: javascript,
    handler: lazily(async () =>
      (await import("./compile.ts")).compileTypeScript
    ),
  },
};
