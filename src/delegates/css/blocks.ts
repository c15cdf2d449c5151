// What stands between braces: declarations and nested rules.
import type { CssParser } from "./parser.ts";
import { parseLayerNames } from "./preludes.ts";

/** The functions whose strings are URLs. */
const TAKES_URLS = /^(?:url|src|image|(?:-webkit-)?image-set)$/i;

/** What a block is the body of. */
export interface Owner {
  /** The layer it is directly in, ending in a dot; empty for the top level. */
  readonly layerPrefix?: string | undefined;
  /** For `@property`: the name that it registers. */
  readonly registers?: string | undefined;
}

/** Parses the rest of a block that is open, with all the blocks within it. */
export function parseBlock(p: CssParser, owner: Owner): void {
  const owners = [owner];
  while (owners.length > 0 && !p.is("end")) {
    const current = owners.at(-1)!;
    let inner: Owner = {};
    if (p.is("at")) inner = parseAtPrelude(p, current);
    else parseDeclaration(p, current);
    if (p.is("{")) owners.push(inner);
    else if (p.is("}")) owners.pop();
    p.advance();
  }
}

/** Parses an at-rule up to its block or semicolon, noting any layers. */
export function parseAtPrelude(p: CssParser, { layerPrefix }: Owner): Owner {
  const name = p.value.toLowerCase();
  p.advance();
  if (name !== "layer") {
    const registers = name === "property" ? p.value : undefined;
    p.skipPrelude();
    return { registers };
  }
  const names = parseLayerNames(p);
  if (!names || p.is("{") && names.length > 1) return {};
  if (layerPrefix === undefined || names.length === 0) {
    p.outline.layers = undefined;
    return {};
  }
  for (const name of names) p.outline.layers?.push(layerPrefix + name);
  return { layerPrefix: `${layerPrefix}${names[0]}.` };
}

/** Parses a declaration, or the selector of a nested rule. */
function parseDeclaration(p: CssParser, { registers }: Owner): void {
  const property = p.is("name") ? p.value : undefined;
  const isCustom = property?.startsWith("--") ?? false;
  const { length: depth } = p.open;
  const functions: string[] = [];
  for (; !p.is("end"); p.advance()) {
    const level = p.open.length - depth;
    if (level === 0 && (p.is(";") || p.is("}") || p.is("{") && !isCustom)) {
      break;
    }
    functions.length = level;
    const around = functions[level - 1] ?? "";
    if (p.is("function")) functions.push(p.value);
    else if (p.is("url") || p.is("string") && TAKES_URLS.test(around)) {
      p.outline.urls.push(p.url(property));
    } else if (p.is("name") && !isCustom && around.toLowerCase() === "var") {
      p.outline.usedProperties.add(p.value);
    } else if (registers && property === "syntax" && p.is("string")) {
      if (p.value.trim() !== "*") p.outline.typedProperties.add(registers);
    }
  }
}
