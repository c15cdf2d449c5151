import type { JavaScriptMode } from "../../options.ts";
import type { Delegate } from "../../pipeline/delegate.ts";
import { lazily } from "../lazily.ts";
import { substituteConstants } from "./define.ts";
import { lowerScript } from "./lower.ts";
import { minifyScript } from "./minify.ts";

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
  compile: substituteConstants,
  link: (bundle) => MODES[bundle.options.javascript].link(bundle),
  lower: lowerScript,
  minify: minifyScript,
  mapComment: (url) => `//# sourceMappingURL=${url}`,
};
