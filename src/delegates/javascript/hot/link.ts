// Links an entry under `dev`: the app's modules are our closures, each of which
// a page can replace, and packages come from a bundle that edits leave alone.
import { withAssetHost } from "../../../assets/reference_urls.ts";
import type { EntrySetup } from "../../../browser_code/protocol.ts";
import {
  type HotModule,
  withImports,
} from "../../../pipeline/interface/hot.ts";
import type { LinkContext } from "../../../pipeline/interface/mod.ts";
import type { ScriptBundle } from "../../../pipeline/interface/script_bundle.ts";
import type { Part } from "../../../text/code.ts";
import { quickHash } from "../../../text/quick_hash.ts";
import type { File, Layout } from "../closures/layout.ts";
import { inputsOf, layoutOf } from "../closures/link.ts";
import { loadNodes } from "../closures/load.ts";
import type { Node } from "../closures/record.ts";
import { joinAroundIslands } from "../islands/stylesheets.ts";
import type { Decision, HotDecision } from "../plan/notes.ts";
import { isFile } from "../script.ts";
import { joinInParts, joinLazyStylesheets } from "../stylesheets.ts";
import { defineModule } from "./definition.ts";
import { writeEntry } from "./entry.ts";
import { mannerIn } from "./manner.ts";
import { type Packages, packagesFor } from "./packages/mod.ts";
import { reviser } from "./revise.ts";

type Modules = ReadonlyMap<string, HotModule>;

/** Writes the file of an entry, and emits its chunks. */
export async function linkHot(
  bundle: LinkContext,
  { linker, hot, isIsland }: Decision & { hot: HotDecision },
): Promise<ScriptBundle> {
  const isModule = linker !== "iife";
  const packages = linker === "bundler" ? await packagesFor(bundle) : undefined;
  const libraries = Object.values(hot.refresh).flat();
  const manner = { isModule, isHot: true, isBundled: packages !== undefined };
  const nodes = await loadNodes(bundle, {
    ...mannerIn(bundle, manner),
    moreRoots: packages ? [] : libraries,
    foreignNode: packages &&
      ((id) => packages.nodeOf(id, (error) => bundle.report(error))),
  });
  if (!nodes) return { parts: [] };

  const layout = layoutOf(bundle, nodes, { isModule });
  const modules = definitionsOf(nodes, packages);
  const usesPackages = [...nodes.keys()].some((id) => packages?.has(id));
  const layers = usesPackages ? packages!.files : [];
  const { stylesheets } = layout.main;
  const setup: EntrySetup = {
    id: bundle.path,
    url: bundle.urlOf(bundle.path),
    exports: layout.exports,
    styles: await joinAroundIslands(bundle, stylesheets, { isIsland }) ??
      await joinOwnStylesheets(bundle, stylesheets),
    isIsland,
    chunks: await emitChunks(bundle, { layout, nodes, modules }),
    packages: layers.map(({ body }) => withAssetHost(bundle.options, body.url)),
    refresh: packages && !usesPackages ? {} : hot.refresh,
    spreadsData: packages !== undefined,
  };

  const eager = new Set([
    ...packages ? [] : withImports(libraries, modules),
    ...idsIn(layout.main),
  ]);
  const { parts, version } = listModules(eager, modules);
  const own = [...eager].map((id) => nodes.get(id)!);
  return {
    parts: writeEntry(bundle, parts, { setup, isModule, nodes: own }),
    version,
    isModule,
    stylesheets: setup.styles,
    preloads: layers.map(({ body: { url, integrity } }) => ({
      url,
      integrity,
    })),
    companions: layers,
    inputs: inputsOf(nodes),
    hot: hot.takesUpdates
      ? { modules, setup, advice: hot.advice, revise: reviser(nodes, manner) }
      : undefined,
  };
}

function definitionsOf(
  nodes: ReadonlyMap<string, Node>,
  packages: Packages | undefined,
): Modules {
  const modules = new Map<string, HotModule>();
  const add = (node: Node) => modules.set(node.id, defineModule(node));
  for (const node of nodes.values()) {
    if (node.kind === "stylesheet" || packages?.has(node.id)) continue;
    add(node);
    for (
      const { kind, path, suffix } of node.record.lazyRequests.filter(isFile)
    ) {
      if (kind === "stylesheet") add(nodes.get(path + suffix)!);
    }
  }
  return modules;
}

/** Even one gets a file of the entry's own, whose link no other tag shares. */
async function joinOwnStylesheets(
  bundle: LinkContext,
  paths: readonly string[],
): Promise<EntrySetup["styles"]> {
  // Production publishes that one under its own name.
  if (paths.length === 1) {
    await bundle.build(paths[0]!, () => ({ path: bundle.path }));
  }
  return await joinInParts(bundle, bundle.path, paths);
}

async function emitChunks(
  bundle: LinkContext,
  { layout, nodes, modules }: {
    layout: Layout;
    nodes: ReadonlyMap<string, Node>;
    modules: Modules;
  },
): Promise<EntrySetup["chunks"]> {
  const styles = await joinLazyStylesheets(
    bundle,
    new Map([...layout.chunks].map(([id, file]) => [id, file.stylesheets])),
    (id) => nodes.get(id)!.path,
  );

  const chunks: Record<string, EntrySetup["chunks"][string]> = {};
  for (const [id, file] of layout.chunks) {
    const { path, kind } = nodes.get(id)!;
    const { parts, version } = listModules(idsIn(file), modules);
    const chunk: ScriptBundle = {
      parts: ["export default [\n", ...parts, "];\n"],
      isModule: true,
      version,
    };
    const url = parts.length === 0 ? undefined : await bundle.emit(
      kind === "script" ? path : `${path}.js`,
      chunk,
    );
    chunks[id] = {
      url: url && withAssetHost(bundle.options, url),
      styles: styles.get(id)!,
    };
  }
  return chunks;
}

function idsIn({ template }: File): string[] {
  return template.filter((slot) => typeof slot === "string");
}

/** The definitions of those of `ids` that have one, and what stands for them. */
function listModules(
  ids: Iterable<string>,
  modules: Modules,
): { parts: Part[]; version: string } {
  const listed = [...ids].flatMap((id) => modules.get(id) ?? []);
  return {
    parts: listed.flatMap(({ parts }) => parts),
    version: quickHash(listed.map(({ version }) => version).join()),
  };
}
