import type { BuildOptions, JsxOptions } from "../../options.ts";
import type { Delegate } from "../../pipeline/delegate.ts";
import { extensionOf } from "../../sources/paths.ts";
import { javascript } from "./mod.ts";
import { ROLLDOWN_UTILS, transform } from "./rolldown.ts";

/** In `concat` mode nothing is imported, so JSX calls the library's global. */
const GLOBALS: ReadonlyMap<string | undefined, JsxOptions> = new Map([
  ["react", { pragma: "React.createElement", pragmaFrag: "React.Fragment" }],
  ["preact", { pragma: "preact.h", pragmaFrag: "preact.Fragment" }],
]);

/** TypeScript and JSX. Types are removed, not checked. */
export const typescript: Delegate = {
  extension: ".js",
  partial: /\.d\.m?ts$/i,
  compile: {
    ...ROLLDOWN_UTILS,
    delegate: javascript,
    handler(context) {
      const jsx = jsxFor(context.options);
      return transform(context, {
        lang:
          /^\.([jt]sx)$/.exec(extensionOf(context.path).toLowerCase())?.[1] ??
            "ts",
        sourceType: "module",
        jsx: { ...jsx, runtime: jsx.pragma ? "classic" : "automatic" },
        typescript: { jsxPragma: jsx.pragma, jsxPragmaFrag: jsx.pragmaFrag },
      });
    },
  },
};

function jsxFor({ jsx, javascript }: BuildOptions): JsxOptions {
  const { importSource = "react", pragma, pragmaFrag } = jsx;
  if (pragma) return { pragma, pragmaFrag };
  return javascript === "concat" && GLOBALS.get(importSource) ||
    { importSource };
}
