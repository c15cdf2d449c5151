import type { Delegate } from "../../pipeline/delegate.ts";
import { joinCode } from "../../text/code.ts";
import { writeSourceMap } from "../../text/source_map.ts";
import { Page } from "../html/page.ts";
import { javascript } from "../javascript/mod.ts";
import { writeCalls } from "./calls.ts";
import { parseTemplate } from "./parse.ts";
import { writeRuntime } from "./runtime.ts";

const RUNTIME_PATH = "/htx/htx.js";

class TemplatePage extends Page {
  protected override isComputed(text: string): boolean {
    return /\$\{|^\s*`/.test(text);
  }
}

/** HTX templates: HTML with JavaScript, compiled to calls of a renderer. */
export const htx: Delegate = {
  provides: { [RUNTIME_PATH]: writeRuntime },
  scan: (source) => new TemplatePage(source, source, source.path).scan(),
  compile: {
    delegate: javascript,
    handler(context) {
      const isScript = context.options.javascript === "concat";
      const code = joinCode([
        isScript
          ? `globalThis[${JSON.stringify(context.path)}] = ((HTX) => {\n`
          : `import * as HTX from "${RUNTIME_PATH}";\n`,
        "function render($renderer) {\n",
        ...writeCalls(parseTemplate(context), context),
        "return $renderer.rootNode;\n}\n",
        isScript ? "return" : "export",
        " function Template(context) {\n",
        "  this.render = render.bind(context, new HTX.Renderer());\n}",
        isScript ? ";\n})(globalThis.HTX ||= {});\n" : "\n",
      ]);
      return { content: code.text, map: writeSourceMap(code) };
    },
  },
};
