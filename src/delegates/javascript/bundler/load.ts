// Answers Rolldown's `load` hook, so that Rolldown reads no file itself.
import { withAssetHost } from "../../../assets/reference_urls.ts";
import { AssetError } from "../../../errors.ts";
import type { GroupContext } from "../../../pipeline/interface/mod.ts";
import { encodePath, packageOf } from "../../../sources/paths.ts";
import { type Edit, originalCode } from "../../../text/code.ts";
import { chainProblem } from "../chains.ts";
import { problemsInBundle } from "../checks.ts";
import { isFromBundler } from "../modes.ts";
import { decisionFor } from "../plan/mod.ts";
import { type Script, scriptOf, type Target } from "../script.ts";
import { readMember, tokensAt } from "../syntax/literals.ts";
import type { Literal } from "../syntax/outline.ts";
import { SHEET_QUERY } from "../targets.ts";
import {
  type LinkerUrl,
  readJson,
  versionUrls,
  writeValue,
} from "../values.ts";
import type { GraphNode } from "./graph.ts";
import type { BundlerRun } from "./plugin.ts";

/** The result of Rolldown's `load` hook. */
export interface Loaded {
  readonly code: string;
  readonly moduleType: "js" | "json";
  readonly moduleSideEffects?: "no-treeshake";
}

/**
 * Syntax that Rolldown cannot handle by itself, so a package's script with it
 * is scanned.
 */
const NEEDS_SCAN = new RegExp(
  [
    /import\.meta\s*\??\.\s*(?:url|env|glob|hot)/,
    // An `import()` that starts with a template or a comment.
    /\bimport\s*\(\s*(?:`|\/[/*])/,
    // The attributes of an imported `CSSStyleSheet`.
    /\{\s*type\s*:\s*["']css["']\s*\}\s*[;}\n]/,
  ].map(({ source }) => source).join("|"),
);

/** An empty module that Rolldown keeps for as long as it keeps an importer. */
export const KEPT_MODULE: Loaded = {
  code: "export {};",
  moduleType: "js",
  moduleSideEffects: "no-treeshake",
};

/**
 * Starts the id of an anchor: a `KEPT_MODULE` that a lazy module imports so as
 * not to be dropped.
 */
export const ANCHOR = "darkroom-anchor:";

/** The placeholder for a script's URL until Rolldown has made its chunk. */
export function markerOf(path: string): string {
  return `/darkroom-script:${encodePath(path)}:`;
}

/**
 * The code of `node`. `addEntry` is called for each script that it names by URL
 * and that must be bundled in this run too.
 */
export async function loadModule(
  run: BundlerRun,
  node: GraphNode,
  addEntry: ((path: string) => void) | undefined,
): Promise<Loaded> {
  const { group } = run;
  const { target, path } = node;
  const linkerUrl: LinkerUrl = (named) => linkerUrlOf(group, named, addEntry);

  try {
    switch (target.kind) {
      case "stylesheet":
        return KEPT_MODULE;
      case "json":
        node.code = await readJson(group, path);
        return { code: node.code.text, moduleType: "json" };
      case "script":
        return asScript(await loadScript(run, node, linkerUrl));
      default: {
        const value = await writeValue(group, target, {
          place: node.place,
          linkerUrl,
        });
        return asScript(`export default ${value};`);
      }
    }
  } catch (error) {
    if (!(error instanceof AssetError)) throw error;
    node.errors.push(error);
    return asScript("");
  }
}

/** The URL of a page or a bundled script, neither of which can be built first. */
async function linkerUrlOf(
  group: GroupContext,
  path: string,
  addEntry: ((path: string) => void) | undefined,
): Promise<string | undefined> {
  const contentType = group.find(path, path)?.contentType;
  // A page may load any of the group's scripts, so it gets its unversioned URL.
  if (contentType === "text/html") return group.publish(path);
  if (!addEntry || contentType !== "text/javascript" || group.isPublic(path)) {
    return undefined;
  }

  const { linker, hot } = await decisionFor(group, path);
  if (linker !== "bundler") return undefined;
  if (hot) return group.publish(path);
  addEntry(path);
  return markerOf(path);
}

async function loadScript(
  run: BundlerRun,
  node: GraphNode,
  linkerUrl: LinkerUrl,
): Promise<string> {
  const { group } = run;
  const { path } = node;

  // Most scripts of packages go to Rolldown as they are, without a scan.
  const isPackageScript = packageOf(path) && /\.[cm]?js$/.test(path);
  if (isPackageScript && await group.isUntouched(path)) {
    const text = await group.read(path);
    if (!NEEDS_SCAN.test(text)) {
      node.code = originalCode(path, text);
      return text;
    }
  }

  const module = await group.load(path, "module");
  if (Array.isArray(module)) {
    node.errors.push(...module);
    return "";
  }

  const script = scriptOf(module);
  const ruleImports = (script?.ruleImports ?? module.imports)
    .map((imported) => `import "${encodePath(imported)}";`).join("");
  const edits = [{ start: 0, end: 0, text: ruleImports }];
  if (node.isForcedModule) edits.push({ start: 0, end: 0, text: "export {};" });

  if (script) adoptScript(group, node, script);
  if (node.errors.length > 0) return "";

  node.code = script
    ? script.edit([
      ...edits,
      ...extractStylesheets(run, node, script),
      ...renameSheets(node, script),
      ...await versionUrls(group, script, linkerUrl),
      ...sourceUrlEdits(group, script),
    ])
    : module.code.edit(edits);
  return node.code.text;
}

/** Copies the scan's problems and resolved imports to `node`. */
function adoptScript(
  group: GroupContext,
  node: GraphNode,
  script: Script,
): void {
  const { errors, warnings } = problemsInBundle(script);
  node.errors.push(...errors);
  const chain = chainProblem(script.outline);
  if (chain) node.errors.push(script.errorAt(chain.offset, chain));
  if (!packageOf(script.path)) {
    for (const warning of warnings) group.warn(warning);
  }

  // A `CSSStyleSheet` gets a specifier of its own in `renameSheets`.
  const targets = new Map<string, Target>();
  for (const { call, target } of script.lazyImports) {
    if (target.kind !== "sheet") targets.set(call.specifier.value, target);
  }
  for (const { link, target } of script.imports) {
    if (target.kind !== "sheet") targets.set(link.specifier.value, target);
  }
  node.script = script;
  node.targets = targets;
}

/**
 * Removes the imports of stylesheets from one of the app's modules, which saves
 * Rolldown a module for each. In a package they stay, for Rolldown to decide
 * which are kept.
 */
function extractStylesheets(
  { resolver, lazyImports }: BundlerRun,
  node: GraphNode,
  script: Script,
): Edit[] {
  if (packageOf(script.path)) return [];
  const sheets = script.imports.filter(({ target }) =>
    target.kind === "stylesheet"
  );
  for (const { link: { specifier }, target } of sheets) {
    resolver.link(node, target, {
      specifier: specifier.value,
      kind: "import-statement",
    });
    node.resolved.get(specifier.value)!.isImportedByApp = true;
  }

  // An empty export keeps the file a module, and the statements around it separate.
  const edits = sheets.map(({ link: { start, end } }) => ({
    start,
    end,
    text: ";export {};",
  }));
  if (!lazyImports.has(script.path) || !script.isModule) return edits;

  // Without an anchor, an `import()` that only leads to stylesheets is dropped.
  const anchor = `import ${JSON.stringify(ANCHOR + node.id)};`;
  return [...edits, { start: 0, end: 0, text: anchor }];
}

/**
 * Rewrites `"./a.css" with { type: "css" }` as `"./a.css?sheet"`. Rolldown would
 * leave the attributes in, and it takes one specifier to be one module.
 */
function renameSheets(node: GraphNode, script: Script): Edit[] {
  function rename({ value }: Literal, target: Target): string {
    node.targets!.set(value + SHEET_QUERY, target);
    return JSON.stringify(value + SHEET_QUERY);
  }

  const isSheet = ({ target }: { target: Target }) => target.kind === "sheet";
  const staticEdits = script.imports.filter(isSheet).map((
    { link, target },
  ) => ({
    start: link.specifier.start,
    end: link.end,
    text: `${rename(link.specifier, target)};`,
  }));
  const lazyEdits = script.lazyImports.filter(isSheet).map((
    { call, target },
  ) => ({
    start: call.specifier.start,
    end: call.callEnd,
    text: `${rename(call.specifier, target)})`,
  }));
  return [...staticEdits, ...lazyEdits];
}

/**
 * Makes `import.meta.url` the module's own URL, not its chunk's, as our
 * closures do.
 */
function sourceUrlEdits(group: GroupContext, script: Script): Edit[] {
  if (packageOf(script.path) || isFromBundler(group.options)) return [];
  const { text } = script.code;

  // The base in `new URL("…", import.meta.url)` stays as it is.
  const bases = new Set(script.urls.map(({ literal }) => {
    const p = tokensAt(text, literal.end);
    p.eat(",");
    return p.start;
  }));

  return script.outline.metas.flatMap(({ start, end }) => {
    const p = tokensAt(text, end);
    if (bases.has(start) || readMember(p) !== "url") return [];
    const moduleUrl = withAssetHost(group.options, group.urlOf(script.path));
    const url = `new URL("${moduleUrl}", import.meta.url).href`;
    return { start, end: p.lastEnd, text: url };
  });
}

/** `code` as the result of the `load` hook. */
export function asScript(code: string): Loaded {
  return { code, moduleType: "js" };
}
