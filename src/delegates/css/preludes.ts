// The preludes of `@import` and `@layer`.
import type { Conditions, CssImport, CssUrl } from "./outline.ts";
import type { CssParser } from "./parser.ts";

/** Parses what follows `@import`; `undefined` if a browser would drop it. */
export function parseImportPrelude(
  p: CssParser,
): Pick<CssImport, "url" | "conditions"> | undefined {
  const url = parseImportUrl(p);
  if (url) return { url, conditions: parseConditions(p) };
  p.skipPrelude();
  return undefined;
}

/** Parses what follows `@layer`; `undefined` if that is not a list of names. */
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

/** Parses a dotted name such as `a.b`, in which no space is allowed. */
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
  if (!isWrapped) return url;

  const isOnlyArgument = leaveFunction(p);
  return isOnlyArgument ? url : undefined;
}

/** Skips the rest of a function; `true` if only its `)` was left. */
function leaveFunction(p: CssParser): boolean {
  const isEmpty = p.is(")") || p.is("end");
  while (!p.is(")") && !p.is("end")) p.skipValue();
  if (p.is(")")) p.advance();
  return isEmpty;
}

function parseConditions(p: CssParser): Conditions {
  const { start } = p;
  const layer = parseImportLayer(p);

  // Whatever does not parse as a layer is read as a media query.
  let mediaStart = layer === undefined ? start : p.start;
  let supports: string | undefined;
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

/** Parses `layer(name)`, or a bare `layer`, for which it returns `""`. */
function parseImportLayer(p: CssParser): string | undefined {
  if (p.isNamed("name", "layer")) {
    p.advance();
    return "";
  }
  if (!p.isNamed("function", "layer")) return undefined;

  p.advance();
  const name = parseLayerName(p);
  const isOnlyArgument = leaveFunction(p);
  return isOnlyArgument ? name : undefined;
}
