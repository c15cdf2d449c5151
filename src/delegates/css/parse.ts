// The top level of a stylesheet, read as forgivingly as browsers read it.
import { parseAtPrelude, parseBlock } from "./blocks.ts";
import type { CssOutline } from "./outline.ts";
import { CssParser } from "./parser.ts";
import { parseImportPrelude } from "./preludes.ts";

/** The kinds of rule, in the order in which a stylesheet must give them. */
const Zone = { layers: 0, imports: 1, namespaces: 2, rules: 3 } as const;

// An unknown rule is dropped, so it does not keep imports from following it.
const BLOCK_RULES = new Set(
  `container counter-style font-face font-feature-values font-palette-values
  function keyframes -webkit-keyframes layer media page position-try property
  scope starting-style supports view-transition`.split(/\s+/),
);
const NEVER_IN_SELECTOR = new Set(
  "; } ) ] ( at string url bad html-comment".split(" "),
);

/** Outlines a stylesheet. Any text is one: this never fails. */
export function parseStylesheet(text: string): CssOutline {
  const p = new CssParser(text);
  let zone: number = Zone.layers;
  while (!p.is("end")) {
    if (p.is("html-comment")) {
      p.outline.debris.push({ start: p.start, end: p.end });
      p.advance();
    } else if (p.is("at")) zone = parseAtRule(p, zone);
    else if (parseStyleRule(p)) zone = Zone.rules;
  }
  const { imports, lateRules, debris } = p.outline;
  const endsInRemoved = [imports, lateRules, debris]
    .some((ranges) => ranges.at(-1)?.end === text.length);
  if (!endsInRemoved) p.outline.closing = p.closing() + p.outline.closing;
  return p.outline;
}

/** Outlines the value of a `style` attribute. */
export function parseDeclarations(text: string): CssOutline {
  const p = new CssParser(text);
  p.open.push("}");
  parseBlock(p, {});
  return p.outline;
}

/** Parses one at-rule, and gives the zone that the stylesheet is in after it. */
function parseAtRule(p: CssParser, zone: number): number {
  const { start, outline } = p;
  const name = p.value.toLowerCase();
  if (name === "import") return parseImport(p, zone);

  const owner = parseAtPrelude(p, { layerPrefix: "" });
  if (p.is("{")) {
    p.advance();
    parseBlock(p, owner);
    return BLOCK_RULES.has(name) ? Zone.rules : zone;
  }
  const range = { start, end: p.end };
  const isCut = p.is("end");
  p.advance();
  if (owner.layerPrefix !== undefined) {
    if (isCut) outline.closing = ";";
    if (zone > Zone.layers) return Zone.rules;
    outline.leadingLayers.push(range);
  } else if (name === "namespace" && !isCut) {
    if (zone === Zone.rules) outline.lateRules.push(range);
    else outline.hasNamespace = true;
    return Math.max(zone, Zone.namespaces);
  } else if (
    name === "charset" || isCut || p.text.slice(start, range.end).includes("}")
  ) outline.debris.push(range);
  return zone;
}

function parseImport(p: CssParser, zone: number): number {
  const { start, outline } = p;
  p.advance();
  const prelude = parseImportPrelude(p);
  const hasBlock = p.is("{");
  const end = p.end;
  p.skipValue();
  if (!prelude || hasBlock) {
    outline.debris.push({ start, end: p.is("end") ? p.end : p.lastEnd });
    return zone;
  }
  if (zone > Zone.imports) outline.lateRules.push({ start, end });
  else outline.imports.push({ start, end, ...prelude });
  return Math.max(zone, Zone.imports);
}

/** Parses one style rule; `false` if no browser would keep it. */
function parseStyleRule(p: CssParser): boolean {
  const { start, outline } = p;
  let isValid = !p.is("{");
  let hasStrayBrace = false;
  while (!p.is("{") && !p.is("end")) {
    const isDot = p.text[p.start] === ".";
    isValid &&= !NEVER_IN_SELECTOR.has(p.token);
    hasStrayBrace ||= p.is("}");
    p.skipValue();
    isValid &&= !isDot || p.is("name");
  }
  if (p.is("end") || hasStrayBrace) {
    p.skipValue();
    outline.debris.push({ start, end: p.is("end") ? p.end : p.lastEnd });
    return false;
  }
  p.advance();
  parseBlock(p, {});
  return isValid;
}
