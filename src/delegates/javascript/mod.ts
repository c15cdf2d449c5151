import type { JavaScriptMode } from "../../options.ts";
import type { Delegate } from "../../pipeline/delegate.ts";
import { linkWithBundler } from "./bundle/link.ts";
import { scanForBundler } from "./bundle/scan.ts";
import { linkScripts, scanScript } from "./concat.ts";
import { substituteConstants } from "./define.ts";
import { compileModule } from "./iife/compile.ts";
import { linkModules } from "./iife/link.ts";
import { linkNativeModule, scanNativeModule } from "./importmap.ts";
import { lowerScript } from "./lower.ts";
import { minifyScript } from "./minify.ts";

type Mode = { [Hook in "scan" | "link"]: NonNullable<Delegate[Hook]> };

const MODES: Record<JavaScriptMode, Mode> = {
  concat: { scan: scanScript, link: linkScripts },
  iife: { scan: compileModule, link: linkModules },
  importmap: { scan: scanNativeModule, link: linkNativeModule },
  bundle: { scan: scanForBundler, link: linkWithBundler },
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
