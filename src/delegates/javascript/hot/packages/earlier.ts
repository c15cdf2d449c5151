// A further layer takes a module that an earlier one offers from there.
import { withAssetHost } from "../../../../pipeline/reference_url.ts";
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
  const define = (name: string, code: string): string => (
    sources.set(STAND_IN + name, code), JSON.stringify(STAND_IN + name)
  );

  for (const [index, { record, file }] of earlier.entries()) {
    const url = withAssetHost(group.options, file.body.url);
    const table = define(`${index}`, `export { default } from "${url}";`);
    for (const [id, { format }] of record.offers) {
      if (format === "async") continue;
      const take = `require(${table}).default[${JSON.stringify(id)}].load()`;
      // No name ends in the module's own extension, which Rolldown would heed.
      const exports = define(`${id}~exports`, `module.exports = ${take};`);
      // Only as a module is it safe from an importer that takes Node's view.
      const asModule =
        `export * from ${exports}; export { default } from ${exports};`;
      define(
        `${id}~`,
        format === "module" ? asModule : `module.exports = ${take};`,
      );
    }
  }

  function divert(resolved: Resolved | null): Resolved | null {
    const node = graph.nodes.get(resolved?.id ?? "");
    const id = node && `${STAND_IN}${idOf(node.target)}~`;
    return id && sources.has(id) ? { id } : resolved;
  }
  return {
    ...plugin,
    async resolveId(specifier, importer, options) {
      if (importer?.startsWith(STAND_IN)) {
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
