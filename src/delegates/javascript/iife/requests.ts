// Decides what each `import` of a module in a bundle may name.
import { AssetError } from "../../../errors.ts";
import type { Source } from "../../../pipeline/contexts.ts";
import {
  isImportedAsUrl,
  refuse,
  resolveSpecifier,
  type Target,
} from "../specifiers.ts";
import type { Link, Outline } from "../syntax/outline.ts";
import { idOf, type Request } from "./record.ts";

const USE_IMPORT_MAP = 'Set the "javascript" option to "importmap"';

/** Imports what `link` names, or reports why it cannot be bundled. */
export function staticRequest(
  source: Source,
  { specifier, type }: Link,
): Request | undefined {
  const target = resolveSpecifier(source, specifier);
  if (!target) return undefined;
  if (target.asset) return request(source, target, specifier.start, type);
  refuse(source, specifier.start, {
    reason: `Cannot bundle the URL "${target.url}" in "iife" mode`,
    fix: `${USE_IMPORT_MAP}, or load it with import()`,
  });
  return undefined;
}

/** Hands each `import()` of an asset to the runtime, which is called `$`. */
export function rewriteLazyImports(
  source: Source,
  { dynamicImports }: Outline,
  $: string,
): Request[] {
  const requests: Request[] = [];
  for (const { start, end, specifier, looksLocal } of dynamicImports) {
    if (!specifier && looksLocal) warnOfComputedPath(source, start);
    const target = specifier && resolveSpecifier(source, specifier);
    if (!target) continue;
    const lazy = target.asset && request(source, target, specifier.start);
    if (lazy) {
      requests.push(lazy);
      source.replace(start, end, `${$}.import`);
    }
    const name = target.asset ? lazy && idOf(lazy) : target.url;
    source.replace(specifier.start, specifier.end, JSON.stringify(name ?? ""));
  }
  return requests;
}

function request(
  source: Source,
  { asset, suffix }: Extract<Target, { suffix: string }>,
  offset: number,
  type?: string,
): Request | undefined {
  const { path, contentType } = asset;
  const isJson = contentType === "application/json";
  const canBundle = type === undefined
    ? isJson || contentType === "text/javascript" || isImportedAsUrl(asset)
    : type === "json" && isJson;
  if (canBundle) {
    source.import(path, offset);
    return { path, suffix };
  }
  const as = type === undefined ? "JavaScript" : `type "${type}"`;
  refuse(source, offset, {
    reason: `Cannot import ${contentType} as ${as} in "iife" mode`,
    fix: contentType !== "text/css"
      ? 'Correct the import, or fetch the file from new URL("…", import.meta.url)'
      : type === "css"
      ? USE_IMPORT_MAP
      : 'Load it with a tag of its own, or use javascript: "bundle"',
  });
  return undefined;
}

function warnOfComputedPath(source: Source, offset: number): void {
  source.warn(
    new AssetError("Cannot bundle an import() whose path is computed", {
      ...source.locate(offset),
      fix: "Write one import() with a plain string for each file",
    }),
  );
}
