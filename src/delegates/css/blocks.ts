// Parses the contents of blocks: declarations and nested rules.
import type { CssParser } from "./parser.ts";
import { parseLayerNames } from "./preludes.ts";

/** The functions whose strings are URLs. */
const TAKES_URLS = /^(?:url|src|image|(?:-webkit-)?image-set)$/i;

/** What the rule that opens a block means for its contents. */
export interface Block {
  /**
   * The prefix of the layers declared within: `"a.b."` in `@layer a.b`, empty at
   * the top level, and absent in any other rule.
   */
  readonly layerPrefix?: string | undefined;
  /** For `@property`: the name that it registers. */
  readonly registeredProperty?: string | undefined;
}

/** Parses the rest of a block that is open, with all the blocks within it. */
export function parseBlock(p: CssParser, outermost: Block): void {
  const blocks = [outermost];
  while (blocks.length > 0 && !p.is("end")) {
    const current = blocks.at(-1)!;
    let inner: Block = {};
    if (p.is("at")) inner = parseAtPrelude(p, current);
    else parseDeclaration(p, current);

    if (p.is("{")) blocks.push(inner);
    else if (p.is("}")) blocks.pop();
    p.advance();
  }
}

/** Parses an at-rule up to its block or semicolon, noting any layers. */
export function parseAtPrelude(p: CssParser, { layerPrefix }: Block): Block {
  const name = p.value.toLowerCase();
  p.advance();
  if (name !== "layer") {
    const registeredProperty = name === "property" ? p.value : undefined;
    p.skipPrelude();
    return { registeredProperty };
  }

  const names = parseLayerNames(p);
  if (!names || (p.is("{") && names.length > 1)) return {};

  // An `@layer` statement cannot redeclare a conditional or anonymous layer.
  if (layerPrefix === undefined || names.length === 0) {
    p.outline.layers = undefined;
    return {};
  }

  for (const name of names) p.outline.layers?.push(layerPrefix + name);
  return { layerPrefix: `${layerPrefix}${names[0]}.` };
}

/** Parses a declaration, or the selector of a nested rule. */
function parseDeclaration(p: CssParser, { registeredProperty }: Block): void {
  const property = p.is("name") ? p.value : undefined;
  const isCustom = property?.startsWith("--") ?? false;
  const { length: depth } = p.open;
  const declaresSyntax = registeredProperty && property === "syntax";
  /** The name of the function that is open at each level of brackets. */
  const functions: string[] = [];

  for (; !p.is("end"); p.advance()) {
    const level = p.open.length - depth;
    if (level === 0 && endsDeclaration(p, isCustom)) break;

    functions.length = level;
    const enclosing = functions[level - 1] ?? "";
    if (p.is("function")) {
      functions.push(p.value);
    } else if (p.is("url") || (p.is("string") && TAKES_URLS.test(enclosing))) {
      p.outline.urls.push(p.url(property));
    } else if (p.is("name") && !isCustom && enclosing.toLowerCase() === "var") {
      p.outline.usedProperties.add(p.value);
    } else if (declaresSyntax && p.is("string") && p.value.trim() !== "*") {
      p.outline.typedProperties.add(registeredProperty);
    }
  }
}

/** The value of a custom property may hold braces. */
function endsDeclaration(p: CssParser, isCustom: boolean): boolean {
  return p.is(";") || p.is("}") || (p.is("{") && !isCustom);
}
