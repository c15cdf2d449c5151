// What Rolldown is told differently in a bundle for the server.
import type { AssetError } from "../../../errors.ts";
import { type Failure, HOST_NAMES } from "../../../islands/server_bundle.ts";
import { packageOf } from "../../../sources/paths.ts";
import type { GraphNode } from "../bundler/graph.ts";
import type { Loaded } from "../bundler/load.ts";
import {
  type BundlerRun,
  createPlugin,
  type Plugin,
  type PluginContext,
} from "../bundler/plugin.ts";
import type { Resolved } from "../bundler/resolve.ts";
import type { Diagnostic } from "../rolldown.ts";
import { scriptOf } from "../script.ts";

/** The id of the entry, which has a function for each module that is asked for. */
export const TABLE = "\0table";

/** The id of what every `import()` gets: a render cannot wait, so none settles. */
const PENDING = "\0pending";

const CANNOT_WAIT = {
  reason: "A render cannot wait for a top-level await",
  fix:
    "Move it into an async function, or load the module with import() in an effect",
};

/** What one table is made of. */
interface Contents {
  /** The logical paths of its modules. */
  readonly paths: readonly string[];
  /** Whether it leaves installed packages to another table. */
  readonly isApp: boolean;
  /** Why modules cannot be bundled, by logical path. It is added to. */
  readonly failures: Map<string, Failure>;
}

/** The hooks for one table, and what they find. */
export class ServerPlugin {
  readonly plugin: Plugin;
  /** The logical paths of the packages' modules that were left out. */
  readonly needs: Set<string> = new Set();
  readonly #run: BundlerRun;
  readonly #contents: Contents;
  readonly #usual: Plugin;
  /** The code of the modules that have no file, by id. */
  readonly #written = new Map([[PENDING, "module.exports = { then() {} };"]]);

  constructor(run: BundlerRun, contents: Contents) {
    this.#run = run;
    this.#contents = contents;
    this.#usual = createPlugin(run);
    const rows = contents.paths.map((path) => {
      const id = JSON.stringify(run.resolver.nodeOf(path).id);
      return `${JSON.stringify(path)}: () => require(${id}),\n`;
    });
    this.#written.set(TABLE, `module.exports = {\n${rows.join("")}};`);

    const load = this.#load.bind(this);
    this.plugin = {
      name: "darkroom-server",
      resolveId: this.#resolve.bind(this),
      load(id) {
        return load(id, this);
      },
      buildEnd() {},
    };
  }

  /** The module to leave out for one of Rolldown's errors. */
  culpritOf({ id = "" }: Diagnostic): GraphNode | undefined {
    return this.#run.graph.nodes.get(id);
  }

  async #resolve(
    specifier: string,
    importer: string,
    { kind }: { kind: string },
  ): Promise<Resolved | null> {
    if (this.#written.has(specifier)) return { id: specifier };
    if (kind === "dynamic-import") return { id: PENDING };
    const resolved = await this.#usual.resolveId(specifier, importer, { kind });
    if (!resolved) return resolved;
    // Rolldown would require an external at once, and not when its importer runs.
    if (resolved.external) return { id: this.#standInFor(resolved.id) };

    const { target } = this.#run.graph.nodes.get(resolved.id) ?? {};
    if (target?.kind !== "script" || !this.#isLeftOut(target.path)) {
      return resolved;
    }
    this.needs.add(target.path);
    const id = this.#standInFor(target.path);
    const needsDefault = kind === "import-statement" &&
      importer.endsWith(".mjs") &&
      scriptOf(await this.#run.group.inspect(target.path))?.isModule;
    return { ...resolved, id: needsDefault ? this.#asModule(id) : id };
  }

  async #load(id: string, context: PluginContext): Promise<Loaded | null> {
    const written = this.#written.get(id);
    if (written !== undefined) return { code: written, moduleType: "js" };
    const node = this.#run.graph.nodes.get(id);
    const { failures } = this.#contents;

    if (!node || !failures.has(node.path)) {
      const loaded = await this.#usual.load.call(context, id);
      if (!node?.errors[0]) return loaded;
      failures.set(node.path, failureOf(node.errors[0]));
    }
    // As CommonJS, it seems to have whichever names are imported.
    const failure = JSON.stringify(failures.get(node.path));
    const thrower = `\0failure:${node.path}`;
    this.#written.set(
      thrower,
      `module.exports = ${HOST_NAMES.fail}(${failure});`,
    );
    return { code: reexportOf(thrower), moduleType: "js" };
  }

  /** A workspace's package is worked on as the app is. */
  #isLeftOut(path: string): boolean {
    return this.#contents.isApp && packageOf(path) !== undefined &&
      !this.#run.group.packageAround(path)?.isLinked;
  }

  /** The id of a module that gives what the bundle's host has under `name`. */
  #standInFor(name: string): string {
    const id = `\0outside:${name}.cjs`;
    const call = `${HOST_NAMES.require}(${JSON.stringify(name)})`;
    this.#written.set(id, `module.exports = ${call};`);
    return id;
  }

  /** To a module of Node's, the default export of CommonJS is all its exports. */
  #asModule(standIn: string): string {
    const id = `${standIn}.js`;
    this.#written.set(id, reexportOf(standIn));
    return id;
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

function reexportOf(id: string): string {
  const from = `from ${JSON.stringify(id)};`;
  return `export * ${from}\nexport { default } ${from}`;
}
