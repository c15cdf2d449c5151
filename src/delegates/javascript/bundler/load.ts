// Answers Rolldown's `load` hook, so that it reads no file itself.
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
import { type OwnUrl, readJson, versionUrls, writeValue } from "../values.ts";
import type { GraphNode } from "./graph.ts";
import type { BundlerRun } from "./plugin.ts";

/** An answer to Rolldown. */
export interface Loaded {
  readonly code: string;
  readonly moduleType: "js" | "json";
  readonly moduleSideEffects?: "no-treeshake";
}

/** What a package's script may hold that Rolldown cannot handle by itself. */
const NEEDS_SCAN =
  /import\.meta\s*\??\.\s*(?:url|env|glob|hot)|\bimport\s*\(\s*(?:`|\/[/*])|\{\s*type\s*:\s*["']css["']\s*\}\s*[;}\n]/;

/** An empty module that Rolldown keeps for as long as it keeps an importer. */
export const KEPT_MODULE: Loaded = {
  code: "export {};",
  moduleType: "js",
  moduleSideEffects: "no-treeshake",
};

/** Starts the id of such a module, which keeps a lazy one from being dropped. */
export const ANCHOR = "darkroom-anchor:";

/** What stands for a script's URL until the bundler has made its chunk. */
export function markerOf(path: string): string {
  return `/darkroom-script:${encodePath(path)}:`;
}

/** The code of `node`. `addEntry` hears of each script that it names by URL. */
export async function loadModule(
  run: BundlerRun,
  node: GraphNode,
  addEntry: ((path: string) => void) | undefined,
): Promise<Loaded> {
  const { group } = run;
  const { target, path } = node;
  const ownUrl: OwnUrl = async (other) => {
    const { contentType } = group.find(other, other) ?? {};
    // With all scripts linked at once, a page that loads one cannot come first.
    if (contentType === "text/html") return group.publish(other);
    const decision = addEntry && contentType === "text/javascript" &&
      !group.isPublic(other) && await decisionFor(group, other);
    if (!decision || decision.linker !== "bundler") return undefined;
    if (decision.hot) return group.publish(other);
    addEntry(other);
    return markerOf(other);
  };

  try {
    switch (target.kind) {
      case "stylesheet":
        return KEPT_MODULE;
      case "json":
        node.code = await readJson(group, path);
        return { code: node.code.text, moduleType: "json" };
      case "script":
        return asScript(await loadScript(run, node, ownUrl));
      default: {
        const value = await writeValue(group, target, {
          place: node.place,
          ownUrl,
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

async function loadScript(
  run: BundlerRun,
  node: GraphNode,
  ownUrl: OwnUrl,
): Promise<string> {
  const { group } = run;
  const { path } = node;
  const text = packageOf(path) && /\.[cm]?js$/.test(path) &&
      await group.isUntouched(path)
    ? await group.read(path)
    : undefined;
  if (text !== undefined && !NEEDS_SCAN.test(text)) {
    node.code = originalCode(path, text);
    return text;
  }

  const module = await group.load(path, "module");
  if (Array.isArray(module)) {
    node.errors.push(...module);
    return "";
  }
  const script = scriptOf(module);
  const added = (script?.ruleImports ?? module.imports)
    .map((each) => `import "${encodePath(each)}";`).join("");
  const edits = [{ start: 0, end: 0, text: added }];
  if (node.isForcedModule) edits.push({ start: 0, end: 0, text: "export {};" });

  if (script) adoptScript(group, node, script);
  if (node.errors.length > 0) return "";
  node.code = script
    ? script.edit([
      ...edits,
      ...takeStylesheets(run, node, script),
      ...renameSheets(node, script),
      ...await versionUrls(group, script, ownUrl),
      ...sourceUrlEdits(group, script),
    ])
    : module.code.edit(edits);
  return node.code.text;
}

/** Takes over what the scan found. */
function adoptScript(
  group: GroupContext,
  node: GraphNode,
  script: Script,
): void {
  const { errors, warnings } = problemsInBundle(script);
  const chain = chainProblem(script.outline);
  node.errors.push(
    ...errors,
    ...chain ? [script.errorAt(chain.offset, chain)] : [],
  );
  if (!packageOf(script.path)) warnings.forEach((each) => group.warn(each));

  node.script = script;
  node.targets = new Map([
    ...script.lazyImports.map(({ call, target }) =>
      [call.specifier.value, target] as const
    ),
    ...script.imports.map(({ link, target }) =>
      [link.specifier.value, target] as const
    ),
  ].filter(([, { kind }]) => kind !== "sheet"));
}

/**
 * Takes the imports of stylesheets out of one of the app's modules, which spares
 * Rolldown a module for each. Only in a package does it decide which are kept.
 */
function takeStylesheets(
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
    node.resolved.get(specifier.value)!.isOwnImport = true;
  }

  // An empty export leaves the file a module, and its statements apart.
  const edits = sheets.map(({ link: { start, end } }) => ({
    start,
    end,
    text: ";export {};",
  }));
  if (!lazyImports.has(script.path) || !script.isModule) return edits;
  // Or an `import()` that only leads to stylesheets would be dropped.
  const anchor = `import ${JSON.stringify(ANCHOR + node.id)};`;
  return [...edits, { start: 0, end: 0, text: anchor }];
}

/** Rolldown would pass a `type` on, and takes one specifier to be one module. */
function renameSheets(node: GraphNode, script: Script): Edit[] {
  function rename({ value }: Literal, target: Target): string {
    node.targets!.set(value + SHEET_QUERY, target);
    return JSON.stringify(value + SHEET_QUERY);
  }

  const isSheet = ({ target }: { target: Target }) => target.kind === "sheet";
  return [
    ...script.imports.filter(isSheet).map((
      { link: { specifier, end }, target },
    ) => (
      { start: specifier.start, end, text: `${rename(specifier, target)};` }
    )),
    ...script.lazyImports.filter(isSheet).map(({ call, target }) => ({
      start: call.specifier.start,
      end: call.callEnd,
      text: `${rename(call.specifier, target)})`,
    })),
  ];
}

/** Has `import.meta.url` be the module's own URL, as it is in our closures. */
function sourceUrlEdits(group: GroupContext, script: Script): Edit[] {
  if (packageOf(script.path) || isFromBundler(group.options)) return [];
  const { text } = script.code;
  const bases = new Set(script.urls.map(({ literal }) => {
    const p = tokensAt(text, literal.end);
    p.eat(",");
    return p.start;
  }));

  return script.outline.metas.flatMap(({ start, end }) => {
    const p = tokensAt(text, end);
    if (bases.has(start) || readMember(p) !== "url") return [];
    const own = withAssetHost(group.options, group.urlOf(script.path));
    const url = `new URL("${own}", import.meta.url).href`;
    return { start, end: p.lastEnd, text: url };
  });
}

function asScript(code: string): Loaded {
  return { code, moduleType: "js" };
}
