// Bundles islands for the server: the app's modules, and apart from them the
// packages that they import, which an edit then leaves alone.
import { AssetError } from "../../../errors.ts";
import {
  type Failure,
  ServerBundle,
  ServerPackages,
} from "../../../islands/server_bundle.ts";
import type { Bundle, Group } from "../../../pipeline/contexts.ts";
import type { Code } from "../../../text/code.ts";
import { codeOfChunk } from "../bundler/chunk_code.ts";
import { ModuleGraph } from "../bundler/graph.ts";
import { ImportResolver } from "../bundler/resolve.ts";
import { runRolldown } from "../bundler/run.ts";
import { failureOf, ServerPlugin, TABLE } from "./server_plugin.ts";

/** A table of modules, each of which runs when it is first asked for. */
interface Table {
  readonly code: Code;
  /** The logical paths of the packages' modules that it leaves out. */
  readonly needs: readonly string[];
  /** Why some modules only throw, by logical path. */
  readonly failures: ReadonlyMap<string, Failure>;
}

/** The bundle of some islands and their renderers, given by logical path. */
export async function bundleForServer(
  bundle: Bundle,
  { islands, renderers }: { islands: string[]; renderers: string[] },
): Promise<ServerBundle> {
  const own = [...renderers, ...islands];
  const app = await bundle.forServer(
    JSON.stringify(["app", own]),
    (group) => bundleTable(group, own, { isApp: true }),
  );
  const packages = await bundle.forServer(
    JSON.stringify(["packages", app.needs]),
    async (group) => {
      const { code } = await bundleTable(group, app.needs, { isApp: false });
      return new ServerPackages(code.text);
    },
  );

  // One island may be meant for the browser alone, but hardly all of them.
  for (const path of renderers) {
    const { reason, fix } = app.failures.get(path) ?? {};
    if (!reason) continue;
    const text = `${reason}, so islands cannot be rendered on the server`;
    bundle.warn(new AssetError(text, { path, fix: fix! }));
  }
  return new ServerBundle(app.code, packages);
}

/**
 * A module that cannot be bundled is replaced by one that throws: only the
 * islands that need it fail, and only if a template has them prerendered.
 */
async function bundleTable(
  group: Group,
  paths: readonly string[],
  { isApp }: { isApp: boolean },
): Promise<Table> {
  const failures = new Map<string, Failure>();
  while (true) {
    const graph = new ModuleGraph();
    const resolver = new ImportResolver(group, graph);
    const lazyImports = new Set<string>();
    const run = { group, graph, resolver, isModule: false, lazyImports };
    const server = new ServerPlugin(run, { paths, isApp, failures });
    const { chunks, errors } = await runRolldown(run, {
      input: [TABLE],
      plugin: server.plugin,
      guardsOrder: false,
      hasMap: isApp,
    });
    if (errors.length === 0) {
      const code = codeOfChunk(chunks.all[0]!, run);
      return { code, needs: [...server.needs].sort(), failures };
    }

    const { size } = failures;
    for (const error of errors) {
      const node = server.culpritOf(error);
      if (!node || failures.has(node.path)) continue;
      failures.set(node.path, failureOf(graph.explain(error, node.path)));
    }
    if (failures.size === size) throw graph.explain(errors[0]!, group.path);
  }
}
