// Links an entry under `dev`: the app's modules are our closures, each of which
// a page can replace, and packages come from a bundle that edits do not rebuild.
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
import { preloadOf } from "../bundler/chunks.ts";
import type { BundleFile, Layout } from "../closures/layout.ts";
import { inputsOf, layoutOf } from "../closures/link.ts";
import { loadNodes } from "../closures/load.ts";
import type { ModuleNode } from "../closures/record.ts";
import { joinAroundIslands } from "../islands/stylesheets.ts";
import type { Decision, HotDecision } from "../plan/notes.ts";
import { isFile } from "../script.ts";
import { joinInParts, joinLazyStylesheets } from "../stylesheets.ts";
import { compileOptionsFor } from "./compile_options.ts";
import { defineModule } from "./definition.ts";
import { writeEntry } from "./entry.ts";
import { type Packages, packagesFor } from "./packages/mod.ts";
import { reviser } from "./revise.ts";

type Modules = ReadonlyMap<string, HotModule>;

/** Writes the file of an entry, and emits its chunks. */
export async function linkHot(
  context: LinkContext,
  { linker, hot, isIsland }: Decision & { hot: HotDecision },
): Promise<ScriptBundle> {
  const isModule = linker !== "iife";
  const packages = linker === "bundler"
    ? await packagesFor(context)
    : undefined;
  const refreshLibraries = Object.values(hot.refresh).flat();
  const hotOptions = {
    isModule,
    isHot: true,
    isBundled: packages !== undefined,
  };
  const nodes = await loadNodes(context, {
    ...compileOptionsFor(context, hotOptions),
    extraRoots: packages ? [] : refreshLibraries,
    foreignNode: packages &&
      ((id) => packages.nodeOf(id, (error) => context.report(error))),
  });
  if (!nodes) return { parts: [] };

  const layout = layoutOf(context, nodes, { isModule });
  const modules = definitionsOf(nodes, packages);
  const usesPackages = [...nodes.keys()].some((id) => packages?.has(id));
  const layers = usesPackages ? packages!.files : [];
  const { stylesheets } = layout.main;
  const setup: EntrySetup = {
    id: context.path,
    url: context.urlOf(context.path),
    exports: layout.exports,
    styles: await joinAroundIslands(context, stylesheets, { isIsland }) ??
      await joinEntryStylesheets(context, stylesheets),
    isIsland,
    chunks: await emitChunks(context, { layout, nodes, modules }),
    packages: layers.map(({ body }) =>
      withAssetHost(context.options, body.url)
    ),
    refresh: packages && !usesPackages ? {} : hot.refresh,
    spreadsData: packages !== undefined,
  };

  // With a bundle of packages, the libraries for Fast Refresh come from that.
  const libraryIds = packages ? [] : withImports(refreshLibraries, modules);
  const eager = new Set([...libraryIds, ...idsIn(layout.main)]);
  const { parts, version } = listModules(eager, modules);
  const eagerNodes = [...eager].map((id) => nodes.get(id)!);
  return {
    parts: writeEntry(context, parts, { setup, isModule, nodes: eagerNodes }),
    version,
    isModule,
    stylesheets: setup.styles,
    preloads: layers.map(preloadOf),
    companions: layers,
    inputs: inputsOf(nodes),
    hot: hot.takesUpdates
      ? {
        modules,
        setup,
        advice: hot.advice,
        revise: reviser(nodes, hotOptions),
      }
      : undefined,
  };
}

/** Defines the app's modules, and the stylesheets that are imported lazily. */
function definitionsOf(
  nodes: ReadonlyMap<string, ModuleNode>,
  packages: Packages | undefined,
): Modules {
  const modules = new Map<string, HotModule>();
  const add = (node: ModuleNode) => modules.set(node.id, defineModule(node));
  for (const node of nodes.values()) {
    if (node.kind === "stylesheet" || packages?.has(node.id)) continue;
    add(node);

    const lazyFiles = node.record.lazyRequests.filter(isFile);
    for (const { kind, path, suffix } of lazyFiles) {
      if (kind === "stylesheet") add(nodes.get(path + suffix)!);
    }
  }
  return modules;
}

/**
 * Joins an entry's stylesheets under its own name, even a single one, so that
 * no other tag shares the `<link>`.
 */
async function joinEntryStylesheets(
  context: LinkContext,
  paths: readonly string[],
): Promise<EntrySetup["styles"]> {
  // Production publishes a single stylesheet under its own name, so do that too.
  if (paths.length === 1) {
    await context.build(paths[0]!, () => ({ path: context.path }));
  }
  return await joinInParts(context, context.path, paths);
}

async function emitChunks(
  context: LinkContext,
  { layout, nodes, modules }: {
    layout: Layout;
    nodes: ReadonlyMap<string, ModuleNode>;
    modules: Modules;
  },
): Promise<EntrySetup["chunks"]> {
  const styles = await joinLazyStylesheets(
    context,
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
    const name = kind === "script" ? path : `${path}.js`;
    const url = parts.length > 0 ? await context.emit(name, chunk) : undefined;
    chunks[id] = {
      url: url && withAssetHost(context.options, url),
      styles: styles.get(id)!,
    };
  }
  return chunks;
}

function idsIn({ template }: BundleFile): string[] {
  return template.filter((slot) => typeof slot === "string");
}

/**
 * The definitions of the modules among `ids` that have one, and a hash of their
 * versions.
 */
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
