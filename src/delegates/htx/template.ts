import type {
  ScanContext,
  StepContext,
  StepResult,
} from "../../pipeline/interface/mod.ts";
import { joinCode } from "../../text/code.ts";
import { writeSourceMap } from "../../text/source_map.ts";
import { Page } from "../html/page.ts";
import { checkBraces } from "../javascript/braces.ts";
import { basesOf } from "../links.ts";
import { writeCalls } from "./calls.ts";
import { parseTemplate } from "./parse.ts";
import { RUNTIME_PATH } from "./runtime.ts";

const HOT_RENDER =
  "const $renderFor = HTX.hotTemplate(render, import.meta.hot);\n";

class TemplatePage extends Page {
  override isComputed(text: string): boolean {
    return /\$\{|^\s*`/.test(text);
  }

  /** A template may be shown at any URL, and its links to pages are the app's. */
  override mayMoveLink(url: string): boolean {
    return /\.(?!html?\b)\w+$/.test(url.replace(/[?#].*/s, ""));
  }
}

/** Resolves the URLs of a template, as those of a page. */
export function scanTemplate(source: ScanContext): Promise<void> {
  return new TemplatePage(source, source, basesOf(source)).scan();
}

/** Compiles a template: to a script for a shared scope, else to a module. */
export function compileTemplate(context: StepContext<unknown>): StepResult {
  const calls = joinCode(writeCalls(parseTemplate(context), context));
  checkBraces(calls.text, context);
  const isScript = context.options.sharesScope;
  // A runtime of the app's own may stand in for ours.
  const isHot = context.options.dev && !isScript &&
    context.read(RUNTIME_PATH)!.includes("hotTemplate");
  const code = joinCode([
    isScript
      ? `globalThis[${JSON.stringify(context.path)}] = ((HTX) => {\n`
      : `import * as HTX from "${RUNTIME_PATH}";\n`,
    "function render($renderer) {\n",
    calls,
    "return $renderer.rootNode;\n}\n",
    isHot ? HOT_RENDER : "",
    isScript ? "return" : "export",
    " function Template(context) {\n",
    isHot
      ? "  this.render = $renderFor(context);\n}"
      : "  this.render = render.bind(context, new HTX.Renderer());\n}",
    isScript ? ";\n})(globalThis.HTX ||= {});\n" : "\n",
  ]);
  return { content: code.text, map: writeSourceMap(code) };
}
