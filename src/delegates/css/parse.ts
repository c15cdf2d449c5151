// The top level of a stylesheet, read as forgivingly as browsers read it.
import { parseAtPrelude, parseBlock } from "./blocks.ts";
import type { CssOutline } from "./outline.ts";
import { CssParser } from "./parser.ts";
import { parseImportPrelude } from "./preludes.ts";

/** The kinds of rule, in the order in which a stylesheet must give them. */
const Phase = { layers: 0, imports: 1, namespaces: 2, rules: 3 } as const;

// An unknown rule is dropped, so it does not keep imports from following it.
const BLOCK_RULES = new Set(
  `container counter-style font-face font-feature-values font-palette-values
  function keyframes -webkit-keyframes layer media page position-try property
  scope starting-style supports view-transition`.split(/\s+/),
);
const NEVER_IN_SELECTOR = new Set(
  "; } ) ] ( at string url bad html-comment".split(" "),
);

/** Outlines a stylesheet. Never fails, as browsers accept any text. */
export function parseStylesheet(text: string): CssOutline {
  const p = new CssParser(text);
  const { outline } = p;

  let phase: number = Phase.layers;
  while (!p.is("end")) {
    if (p.is("html-comment")) {
      outline.invalidRules.push({ start: p.start, end: p.end });
      p.advance();
    } else if (p.is("at")) {
      phase = parseAtRule(p, phase);
    } else {
      const isValid = parseStyleRule(p);
      if (isValid) phase = Phase.rules;
    }
  }

  // A last rule that the scan removes leaves nothing open.
  const { imports, lateRules, invalidRules } = outline;
  const endsInRemovedRule = [imports, lateRules, invalidRules]
    .some((ranges) => ranges.at(-1)?.end === text.length);
  if (!endsInRemovedRule) outline.closing = p.closing() + outline.closing;
  return outline;
}

/** Outlines the value of a `style` attribute. */
export function parseDeclarations(text: string): CssOutline {
  const p = new CssParser(text);
  p.open.push("}");
  parseBlock(p, {});
  return p.outline;
}

/** Parses one at-rule, and returns the phase that the stylesheet is in after it. */
function parseAtRule(p: CssParser, phase: number): number {
  const { start, outline } = p;
  const name = p.value.toLowerCase();
  if (name === "import") return parseImport(p, phase);

  const block = parseAtPrelude(p, { layerPrefix: "" });
  if (p.is("{")) {
    p.advance();
    parseBlock(p, block);
    return BLOCK_RULES.has(name) ? Phase.rules : phase;
  }

  const range = { start, end: p.end };
  const isTruncated = p.is("end");
  p.advance();

  const isLayerStatement = block.layerPrefix !== undefined;
  if (isLayerStatement) {
    if (isTruncated) outline.closing = ";";
    if (phase > Phase.layers) return Phase.rules;
    outline.leadingLayers.push(range);
    return phase;
  }

  if (name === "namespace" && !isTruncated) {
    if (phase === Phase.rules) outline.lateRules.push(range);
    else outline.hasNamespace = true;
    return Math.max(phase, Phase.namespaces);
  }

  const hasStrayBrace = p.text.slice(start, range.end).includes("}");
  if (name === "charset" || isTruncated || hasStrayBrace) {
    outline.invalidRules.push(range);
  }
  return phase;
}

function parseImport(p: CssParser, phase: number): number {
  const { start, outline } = p;
  p.advance();
  const prelude = parseImportPrelude(p);
  const hasBlock = p.is("{");
  const end = p.end;
  p.skipValue();

  if (!prelude || hasBlock) {
    noteInvalidRule(p, start);
    return phase;
  }
  if (phase > Phase.imports) outline.lateRules.push({ start, end });
  else outline.imports.push({ start, end, ...prelude });
  return Math.max(phase, Phase.imports);
}

/** Parses one style rule; `false` if no browser would keep it. */
function parseStyleRule(p: CssParser): boolean {
  const { start } = p;
  let isValid = !p.is("{");
  let hasStrayBrace = false;
  while (!p.is("{") && !p.is("end")) {
    const isDot = p.text[p.start] === ".";
    if (NEVER_IN_SELECTOR.has(p.token)) isValid = false;
    if (p.is("}")) hasStrayBrace = true;
    p.skipValue();
    if (isDot && !p.is("name")) isValid = false;
  }

  if (p.is("end") || hasStrayBrace) {
    p.skipValue();
    noteInvalidRule(p, start);
    return false;
  }

  p.advance();
  parseBlock(p, {});
  return isValid;
}

/** Records the text from `start` up to the current token as invalid. */
function noteInvalidRule(p: CssParser, start: number): void {
  p.outline.invalidRules.push({ start, end: p.is("end") ? p.end : p.lastEnd });
}
