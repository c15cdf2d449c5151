// Makes a layer import the modules that earlier layers have, in place of
// bundling second copies.
import { withAssetHost } from "../../../../assets/reference_urls.ts";
import { asScript } from "../../bundler/load.ts";
import type { BundlerRun, Plugin } from "../../bundler/plugin.ts";
import type { Resolved } from "../../bundler/resolve.ts";
import { idOf } from "../../closures/record.ts";
import type { Layer } from "./layer.ts";

/** Starts the id of a module that re-exports one from an earlier layer. */
const PROXY = "\0earlier:";

/**
 * Wraps `plugin`, so that the modules that the `earlier` layers offer resolve
 * to proxies.
 */
export function withEarlierLayers(
  plugin: Plugin,
  { graph, group }: BundlerRun,
  earlier: readonly Layer[],
): Plugin {
  if (earlier.length === 0) return plugin;
  const sources = new Map<string, string>();

  /**
   * Adds a virtual module. Its id ends in "~", because Rolldown would act on an
   * extension.
   */
  function define(name: string, code: string): string {
    const id = `${PROXY}${name}~`;
    sources.set(id, code);
    return id;
  }

  function proxyFor(id: string): string | undefined {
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

    // An importer that follows Node's rules would take a CommonJS proxy's whole
    // `module.exports` for the default export, so a module's proxy is a module.
    const from = `from ${quote(exports)};`;
    return define(
      `${id}~module`,
      `export * ${from} export { default } ${from}`,
    );
  }

  function redirect(resolved: Resolved | null): Resolved | null {
    const node = graph.nodes.get(resolved?.id ?? "");
    const id = node && proxyFor(idOf(node.target));
    return id ? { id } : resolved;
  }

  return {
    ...plugin,
    async resolveId(specifier, importer, options) {
      if (importer.startsWith(PROXY)) {
        return { id: specifier, external: !sources.has(specifier) };
      }
      return redirect(await plugin.resolveId(specifier, importer, options));
    },
    load(id) {
      const code = sources.get(id);
      return code ? asScript(code) : plugin.load.call(this, id);
    },
  };
}

function quote(text: string): string {
  return JSON.stringify(text);
}
