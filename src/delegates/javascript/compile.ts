// What Rolldown's transform does to one file.
import type { BuildOptions, JsxOptions } from "../../options.ts";
import type { StepContext, StepResult } from "../../pipeline/delegate.ts";
import { extensionOf } from "../../sources/paths.ts";
import { transform } from "./rolldown.ts";

/** In `concat` mode nothing is imported, so JSX calls the library's global. */
const GLOBALS: ReadonlyMap<string | undefined, JsxOptions> = new Map([
  ["react", { pragma: "React.createElement", pragmaFrag: "React.Fragment" }],
  ["preact", { pragma: "preact.h", pragmaFrag: "preact.Fragment" }],
]);

/** Substitutes the constants of the `define` option. */
export function substituteConstants(context: StepContext<unknown>): StepResult {
  return transform(context, { define: context.options.define });
}

/** Removes types, without checking them, and turns JSX into calls. */
export function compileTypeScript(context: StepContext<unknown>): StepResult {
  const jsx = jsxFor(context.options);
  return transform(context, {
    lang: /^\.([jt]sx)$/.exec(extensionOf(context.path).toLowerCase())?.[1] ??
      "ts",
    sourceType: "module",
    jsx: { ...jsx, runtime: jsx.pragma ? "classic" : "automatic" },
    typescript: { jsxPragma: jsx.pragma, jsxPragmaFrag: jsx.pragmaFrag },
  });
}

function jsxFor({ jsx, javascript }: BuildOptions): JsxOptions {
  const { importSource = "react", pragma, pragmaFrag } = jsx;
  if (pragma) return { pragma, pragmaFrag };
  return javascript === "concat" && GLOBALS.get(importSource) ||
    { importSource };
}
