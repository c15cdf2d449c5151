// The HTML that loads entries: for templates, and for HTML assets.
import { isRemote, logicalPath } from "../sources/paths.ts";
import {
  type Attributes,
  scriptSafeJson,
  writeAttributes,
} from "../text/html.ts";
import type { Companion, Loadable } from "./loading.ts";

/** What tags are written from. */
export interface TagContext {
  /** The names in the import map, if scripts load through one. */
  readonly pins: ReadonlyMap<string, string> | undefined;
  /** The asset at a logical path, if it is published. */
  find(path: string): Loadable | undefined;
  /** The CDN host to put before the URL of an asset, or an empty string. */
  hostOf(loadable: Loadable): string;
}

/** The options of `tags`. */
export interface TagOptions {
  /** The nonce of the page's Content Security Policy. */
  readonly nonce?: string | undefined;
  /** More attributes for each entry's own `<script>` or `<link>`. */
  readonly attributes?: Attributes | undefined;
}

/** The tags that load `entries`, in order, after any import map. */
export function writeTags(
  entries: readonly Loadable[],
  context: TagContext,
  { nonce, attributes }: TagOptions,
): string[] {
  const isModule = (entry: Loadable): boolean =>
    entry.isModule || context.pins !== undefined && !entry.isClassic;
  const modules = entries.filter(isScript).filter(isModule);
  // The map and the stylesheets may change in a release where the entry does not.
  const common = {
    nonce,
    "data-turbo-track": attributes?.["data-turbo-track"],
  };
  const tags = writeImportTags(modules, context, common);

  for (const entry of entries) {
    const { url, ...fetching } = fetchAttributes(entry, context);
    const rest = { ...fetching, nonce, ...attributes };
    if (isScript(entry)) {
      const type = isModule(entry) && "module";
      const all = writeAttributes({ type, src: url, ...rest });
      tags.push(
        ...writeCompanionTags(entry, context.hostOf(entry), common),
        `<script${all}></script>`,
      );
    } else if (entry.asset.contentType === "text/css") {
      const all = writeAttributes({ rel: "stylesheet", href: url, ...rest });
      tags.push(`<link${all}>`);
    } else {
      const { path, contentType } = entry.asset;
      throw new TypeError(
        `Cannot write a tag for "${path}", which is ${contentType}: use assetPath`,
      );
    }
  }
  return [...new Set(tags)];
}

/** The tags for the stylesheets and chunks that a script needs before it. */
export function writeCompanionTags(
  { stylesheets, preloads }: Loadable,
  host: string,
  common: Attributes,
): string[] {
  const link = (rel: string) => ({ url, integrity }: Companion): string => {
    const crossorigin = host !== "" && "anonymous";
    const all = { rel, href: host + url, integrity, crossorigin, ...common };
    return `<link${writeAttributes(all)}>`;
  };
  return [
    ...stylesheets.map(link("stylesheet")),
    ...preloads.map(link("modulepreload")),
  ];
}

/** The import map and the preloads that `scripts` need before them. */
export function writeImportTags(
  scripts: readonly Loadable[],
  context: TagContext,
  common: Attributes,
): string[] {
  const { pins } = context;
  if (!pins || scripts.length === 0) return [];

  const map = scriptSafeJson(importMapOf(scripts, pins, context));
  const preloads = [...withImports(scripts, context, { onlyPreloaded: true })]
    .filter((module) => !scripts.includes(module))
    .map((module) => {
      const { url: href, ...fetching } = fetchAttributes(module, context);
      const all = { rel: "modulepreload", href, ...fetching, ...common };
      return `<link${writeAttributes(all)}>`;
    });

  const attributes = writeAttributes({ type: "importmap", ...common });
  return [`<script${attributes}>${map}</script>`, ...preloads];
}

/** Maps each pinned name, and each module's plain URL, to a versioned URL. */
function importMapOf(
  scripts: readonly Loadable[],
  pins: ReadonlyMap<string, string>,
  context: TagContext,
): { imports: object; integrity: object } {
  const imports = new Map<string, string>();
  const pinned: Loadable[] = [];
  for (const [name, target] of pins) {
    if (isRemote(target)) {
      imports.set(name, target);
      continue;
    }
    const module = context.find(logicalPath(target));
    if (!module) continue;
    imports.set(name, fetchAttributes(module, context).url);
    pinned.push(module);
  }

  const integrity = new Map<string, string>();
  for (const module of withImports([...scripts, ...pinned], context)) {
    const { url, integrity: hash } = fetchAttributes(module, context);
    const origin = /^[^/]*\/\/[^/]*/.exec(context.hostOf(module))?.[0] ?? "";
    imports.set(origin + module.asset.pathUnversioned, url);
    // Chromium crashes on a JSON module with integrity that is imported both
    // statically and with `import()`.
    if (hash && isScript(module)) integrity.set(url, hash);
  }

  return {
    imports: Object.fromEntries(imports),
    integrity: Object.fromEntries(integrity),
  };
}

function isScript({ asset }: Loadable): boolean {
  return asset.contentType === "text/javascript";
}

function fetchAttributes(
  loadable: Loadable,
  context: TagContext,
): { url: string; integrity?: string; crossorigin?: string } {
  const { pathVersioned, integrity } = loadable.asset;
  const host = context.hostOf(loadable);
  return {
    url: host + pathVersioned,
    ...integrity && { integrity },
    ...host && { crossorigin: "anonymous" },
  };
}

/** `roots` and all that the browser imports for them. */
function withImports(
  roots: readonly Loadable[],
  context: TagContext,
  { onlyPreloaded = false } = {},
): Set<Loadable> {
  const reached = new Set(roots);
  for (const { imports } of reached) {
    for (const { path, preload } of imports) {
      const module = preload || !onlyPreloaded ? context.find(path) : undefined;
      if (module) reached.add(module);
    }
  }
  return reached;
}
