// A further layer takes a module that an earlier one offers from there.
import { withAssetHost } from "../../../../assets/reference_urls.ts";
import type { BundlerRun, Plugin } from "../../bundler/plugin.ts";
import type { Resolved } from "../../bundler/resolve.ts";
import { idOf } from "../../closures/record.ts";
import type { Layer } from "./layer.ts";

/** Starts the id of a module that stands in for one of an earlier layer. */
const STAND_IN = "\0earlier:";

/** `plugin`, with stand-ins for the modules that the layers `earlier` offer. */
export function withEarlierLayers(
  plugin: Plugin,
  { graph, group }: BundlerRun,
  earlier: readonly Layer[],
): Plugin {
  if (earlier.length === 0) return plugin;
  const sources = new Map<string, string>();

  /** Gives the id. It must not end in an extension, which Rolldown would heed. */
  function define(name: string, code: string): string {
    const id = `${STAND_IN}${name}~`;
    sources.set(id, code);
    return id;
  }

  function standInFor(id: string): string | undefined {
    const layer = earlier.find(({ offers }) => offers.has(id));
    const format = layer?.offers.get(id)?.format;
    if (!layer || format === "async") return undefined;

    const url = withAssetHost(group.options, layer.file!.body.url);
    const table = define(url, `export { default } from ${quote(url)};`);
    const exports = define(
      id,
      `module.exports = require(${quote(table)}).default[${quote(id)}].load();`,
    );
    if (format === "commonjs") return exports;
    // Only as a module is it safe from an importer that takes Node's view.
    const from = `from ${quote(exports)};`;
    return define(
      `${id}~module`,
      `export * ${from} export { default } ${from}`,
    );
  }

  function divert(resolved: Resolved | null): Resolved | null {
    const node = graph.nodes.get(resolved?.id ?? "");
    const id = node && standInFor(idOf(node.target));
    return id ? { id } : resolved;
  }
  return {
    ...plugin,
    async resolveId(specifier, importer, options) {
      if (importer.startsWith(STAND_IN)) {
        return { id: specifier, external: !sources.has(specifier) };
      }
      return divert(await plugin.resolveId(specifier, importer, options));
    },
    load(id) {
      const code = sources.get(id);
      return code ? { code, moduleType: "js" } : plugin.load.call(this, id);
    },
  };
}

function quote(text: string): string {
  return JSON.stringify(text);
}
