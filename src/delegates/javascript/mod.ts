import type { JavaScriptMode } from "../../options.ts";
import type { Delegate } from "../../pipeline/delegate.ts";
import { linkScripts, scanScript } from "./concat.ts";
import { compileModule } from "./iife/compile.ts";
import { linkModules } from "./iife/link.ts";
import { linkNativeModule, scanNativeModule } from "./importmap.ts";
import { minifyScript } from "./minify.ts";

type Mode = { [Hook in "scan" | "link"]: NonNullable<Delegate[Hook]> };

const MODES: Record<JavaScriptMode, Mode> = {
  concat: { scan: scanScript, link: linkScripts },
  iife: { scan: compileModule, link: linkModules },
  importmap: { scan: scanNativeModule, link: linkNativeModule },
};

/** Scripts and modules, bundled as the `javascript` option says. */
export const javascript: Delegate = {
  contentType: "text/javascript",
  scan: (source) => MODES[source.options.javascript].scan(source),
  link: (bundle) => MODES[bundle.options.javascript].link(bundle),
  minify: minifyScript,
  mapComment: (url) => `//# sourceMappingURL=${url}`,
};
