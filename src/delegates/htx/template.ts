import type {
  ScanContext,
  StepContext,
  StepResult,
} from "../../pipeline/interface/mod.ts";
import { joinCode, type Part } from "../../text/code.ts";
import { writeSourceMap } from "../../text/source_map.ts";
import { Page } from "../html/page.ts";
import { checkBraces } from "../javascript/braces.ts";
import { basesOf } from "../links.ts";
import { writeCalls } from "./calls.ts";
import { parseTemplate } from "./parse.ts";
import { RUNTIME_PATH } from "./runtime.ts";

const HOT_RENDER =
  "const $renderFor = HTX.hotTemplate(render, import.meta.hot);\n";

/** A template, scanned for URLs in the same way as a page. */
class TemplatePage extends Page {
  override isComputed(text: string): boolean {
    return /\$\{|^\s*`/.test(text);
  }

  /** Only links to files move. Those to pages are routes, relative to any URL. */
  override mayMoveLink(url: string): boolean {
    const path = url.replace(/[?#].*/s, "");
    return /\.(?!html?\b)\w+$/.test(path);
  }
}

/** Resolves the URLs in a template's attributes. */
export function scanTemplate(context: ScanContext): Promise<void> {
  return new TemplatePage(context, context, basesOf(context)).scan();
}

/** Compiles a template: to a script for a shared scope, else to a module. */
export function compileTemplate(context: StepContext<unknown>): StepResult {
  const calls = joinCode(writeCalls(parseTemplate(context), context));
  checkBraces(calls.text, context);

  const wrap = context.options.sharesScope ? asScript : asModule;
  const render = [
    "function render($renderer) {\n",
    calls,
    "return $renderer.rootNode;\n}\n",
  ];
  const code = joinCode(wrap(render, context));
  return { content: code.text, map: writeSourceMap(code) };
}

function asScript(render: Part[], { path }: StepContext<unknown>): Part[] {
  return [
    `globalThis[${JSON.stringify(path)}] = ((HTX) => {\n`,
    ...render,
    "return",
    ...writeConstructor({ isHot: false }),
    ";\n})(globalThis.HTX ||= {});\n",
  ];
}

function asModule(render: Part[], context: StepContext<unknown>): Part[] {
  // The app may supply its own runtime, which has no hot updates.
  const isHot = context.options.dev &&
    context.read(RUNTIME_PATH)!.includes("hotTemplate");
  return [
    `import * as HTX from "${RUNTIME_PATH}";\n`,
    ...render,
    isHot ? HOT_RENDER : "",
    "export",
    ...writeConstructor({ isHot }),
    "\n",
  ];
}

function writeConstructor({ isHot }: { isHot: boolean }): Part[] {
  const render = isHot
    ? "$renderFor(context)"
    : "render.bind(context, new HTX.Renderer())";
  return [" function Template(context) {\n", `  this.render = ${render};\n}`];
}
