// The Rolldown plugin for the server's packages. It wraps the browser's plugin.
import type { Awaitable } from "../../../../async.ts";
import type { AssetError } from "../../../../errors.ts";
import { type Failure, HOST_NAMES } from "../../../../islands/server_bundle.ts";
import { asScript, type Loaded } from "../../bundler/load.ts";
import {
  type BundlerRun,
  createPlugin,
  type Plugin,
  type PluginContext,
} from "../../bundler/plugin.ts";
import type { Resolved } from "../../bundler/resolve.ts";
import { idOf } from "../../closures/record.ts";
import type { FileTarget } from "../../script.ts";

/** The id of the entry, which has a function for each module that is asked for. */
export const TABLE = "\0table";

/**
 * The id of a thenable that never settles. Every `import()` gets it, as a
 * render cannot wait.
 */
const PENDING = "\0pending";

const CANNOT_WAIT = {
  reason: "A render cannot wait for a top-level await",
  fix:
    "Move it into an async function, or load the module with import() in an effect",
};

/** The hooks for one table. */
export class ServerPlugin {
  readonly plugin: Plugin;
  /** The format of each root by its id, once Rolldown has read it. */
  readonly formats: Record<string, "module" | "commonjs"> = {};
  readonly #run: BundlerRun;
  readonly #failures: Map<string, Failure>;
  readonly #inner: Plugin;
  /** The code of the modules that have no file, by id. */
  readonly #virtualModules = new Map([
    [PENDING, "module.exports = { then() {} };"],
  ]);

  /**
   * `failures` says why modules cannot be bundled, by logical path. The plugin
   * adds to it.
   */
  constructor(
    run: BundlerRun,
    roots: readonly FileTarget[],
    failures: Map<string, Failure>,
  ) {
    this.#run = run;
    this.#failures = failures;
    this.#inner = createPlugin(run);

    const ids = roots.map((root) =>
      [idOf(root), run.resolver.nodeOf(root.path).id] as const
    );
    const rows = ids.map(([key, id]) =>
      `${JSON.stringify(key)}: () => require(${JSON.stringify(id)}),\n`
    );
    this.#virtualModules.set(TABLE, `module.exports = {\n${rows.join("")}};`);

    // In the hooks, `this` is Rolldown's context.
    const load = this.#load.bind(this);
    const { formats } = this;
    this.plugin = {
      name: "darkroom-server",
      resolveId: this.#resolve.bind(this),
      load(id) {
        return load(id, this);
      },
      buildEnd() {
        for (const [key, id] of ids) {
          const isModule = this.getModuleInfo(id)?.inputFormat === "es";
          formats[key] = isModule ? "module" : "commonjs";
        }
      },
    };
  }

  #resolve(
    specifier: string,
    importer: string,
    { kind }: { kind: string },
  ): Awaitable<Resolved | null> {
    if (this.#virtualModules.has(specifier)) return { id: specifier };
    if (kind === "dynamic-import") return { id: PENDING };
    const resolved = this.#inner.resolveId(specifier, importer, { kind });
    return resolved instanceof Promise
      ? resolved.then((result) => this.#wrapExternal(result))
      : this.#wrapExternal(resolved);
  }

  /**
   * Wraps an external in a module, so that it is required when its importer
   * runs and not when the bundle loads.
   */
  #wrapExternal(resolved: Resolved | null): Resolved | null {
    if (!resolved?.external) return resolved;
    const id = `\0outside:${resolved.id}.cjs`;
    const call = `${HOST_NAMES.require}(${JSON.stringify(resolved.id)})`;
    this.#virtualModules.set(id, `module.exports = ${call};`);
    return { id };
  }

  async #load(id: string, context: PluginContext): Promise<Loaded | null> {
    const code = this.#virtualModules.get(id);
    if (code !== undefined) return asScript(code);

    const node = this.#run.graph.nodes.get(id);
    if (node && this.#failures.has(node.path)) return this.#throwing(node.path);

    const loaded = await this.#inner.load.call(context, id);
    if (!node?.errors[0]) return loaded;
    this.#failures.set(node.path, failureOf(node.errors[0]));
    return this.#throwing(node.path);
  }

  /**
   * The replacement for the module at `path`, which throws its failure when it
   * runs.
   */
  #throwing(path: string): Loaded {
    // As CommonJS, the thrower seems to have whichever names are imported.
    const thrower = `\0failure:${path}.cjs`;
    const failure = JSON.stringify(this.#failures.get(path));
    const call = `${HOST_NAMES.fail}(${failure})`;
    this.#virtualModules.set(thrower, `module.exports = ${call};`);

    const from = `from ${JSON.stringify(thrower)};`;
    return asScript(`export * ${from}\nexport { default } ${from}`);
  }
}

/** `error` as plain data. */
export function failureOf(error: AssetError): Failure {
  const { reason, fix, path, line, column, sourceLine } = error;
  // Rolldown would advise another format for the bundle.
  const problem = /top-level await/i.test(reason)
    ? CANNOT_WAIT
    : { reason, fix };
  return { ...problem, path, line, column, sourceLine };
}
