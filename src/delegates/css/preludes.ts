// The preludes of `@import` and `@layer`.
import type { Conditions, CssImport, CssUrl } from "./outline.ts";
import type { CssParser } from "./parser.ts";

/** Parses what follows `@import`; gives nothing if a browser would drop it. */
export function parseImportPrelude(
  p: CssParser,
): Pick<CssImport, "url" | "conditions"> | undefined {
  const url = parseImportUrl(p);
  if (url) return { url, conditions: parseConditions(p) };
  p.skipPrelude();
  return undefined;
}

/** Parses what follows `@layer`; gives nothing if that is no list of names. */
export function parseLayerNames(p: CssParser): string[] | undefined {
  const names: string[] = [];
  let isValid = true;
  while (isValid && !p.endsPrelude()) {
    if (names.length > 0) {
      isValid = p.is(",");
      if (isValid) p.advance();
    }
    const name = parseLayerName(p);
    if (name === undefined) isValid = false;
    else names.push(name);
  }
  p.skipPrelude();
  return isValid ? names : undefined;
}

function parseLayerName(p: CssParser): string | undefined {
  const { start } = p;
  while (p.is("name")) {
    p.advance();
    if (p.text[p.lastEnd] !== ".") return p.text.slice(start, p.lastEnd);
    p.advance();
    if (p.start > p.lastEnd) break;
  }
  return undefined;
}

function parseImportUrl(p: CssParser): CssUrl | undefined {
  const isWrapped = p.isNamed("function", "url");
  if (isWrapped) p.advance();
  else if (!p.is("string") && !p.is("url")) return undefined;
  const url = p.is("bad") ? undefined : p.url();
  p.advance();
  return !isWrapped || leaveFunction(p) ? url : undefined;
}

/** Passes the rest of a function; `true` if that was only its bracket. */
function leaveFunction(p: CssParser): boolean {
  const isEmpty = p.is(")") || p.is("end");
  while (!p.is(")") && !p.is("end")) p.skipValue();
  if (p.is(")")) p.advance();
  return isEmpty;
}

function parseConditions(p: CssParser): Conditions {
  const { start } = p;
  let layer: string | undefined;
  let supports: string | undefined;
  if (p.isNamed("name", "layer")) {
    layer = "";
    p.advance();
  } else if (p.isNamed("function", "layer")) {
    p.advance();
    const name = parseLayerName(p);
    if (leaveFunction(p)) layer = name;
  }
  // Whatever does not parse as a layer is read as a media query.
  let mediaStart = layer === undefined ? start : p.start;
  if (mediaStart === p.start && p.isNamed("function", "supports")) {
    const bracket = p.end - 1;
    p.skipValue();
    supports = p.textFrom(bracket);
    mediaStart = p.start;
  }
  const isScoped = p.isNamed("function", "scope");
  p.skipPrelude();
  const media = p.textFrom(mediaStart) || undefined;
  return { text: p.textFrom(start), layer, supports, media, isScoped };
}
