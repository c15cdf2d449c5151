// The app's own scripts, with who imports whom and how each is loaded.
import type { GraphContext, Module } from "../../../pipeline/interface/mod.ts";
import { packageOf } from "../../../sources/paths.ts";
import {
  isFile,
  type Load,
  perScript,
  type Script,
  scriptOf,
} from "../script.ts";
import { loadOfValue } from "../values.ts";

/** One script of the graph, and what it refers to. */
export interface ScriptNode {
  readonly path: string;
  /** Absent if it could not be parsed, or its delegate has no scanner. */
  readonly script: Script | undefined;
  /** The app's scripts that it imports, lazily too. */
  readonly imports: readonly string[];
  /** The scripts that it imports lazily, those of packages too. */
  readonly lazyImports: readonly string[];
  readonly stylesheets: readonly string[];
  /** The JSON files that it imports. */
  readonly data: readonly string[];
  /** The files whose URL it takes. */
  readonly urls: readonly { path: string; load: Load | undefined }[];
  readonly importsPackage: boolean;
}

/** The graph grows as scripts are visited. It does not enter packages. */
export class ScriptGraph {
  readonly nodes: Map<string, ScriptNode> = new Map();
  /** For each script that is known to be loaded by its URL: in which ways. */
  readonly loads: Map<string, Set<Load>> = new Map();
  /** The module that mounts each island in the browser. */
  readonly renderers: Map<string, string> = new Map();
  /** The pages whose URL a script takes. */
  readonly pages: Set<string> = new Set();
  readonly #context: GraphContext;
  readonly #earlier: ScriptGraph["nodes"] | undefined;

  /**
   * `earlier` are the nodes of the last run. A script that does not parse keeps
   * its node from there, so that a typo does not change the plan.
   */
  constructor(context: GraphContext, earlier?: ScriptGraph["nodes"]) {
    this.#context = context;
    this.#earlier = earlier;
  }

  /** The logical paths of the scripts that the loader of islands imports. */
  get islands(): string[] {
    return [...this.loads.keys()]
      .filter((path) => this.loads.get(path)!.has("island"));
  }

  /** Notes how the script at `path` is loaded. */
  addLoad(path: string, load: Load): void {
    const loads = this.loads.get(path) ?? new Set();
    loads.add(load);
    this.loads.set(path, loads);
  }

  /** Adds the scripts at `paths`, and all that they lead to. */
  async visit(paths: Iterable<string>): Promise<void> {
    const context = this.#context;
    const queue = new Set(paths);
    for (const path of queue) {
      if (this.nodes.has(path)) continue;
      const node = this.#nodeOf(await context.inspect(path));
      this.nodes.set(path, node);

      for (const imported of node.imports) queue.add(imported);
      for (const { path } of node.script?.requirements?.required ?? []) {
        if (!packageOf(path)) queue.add(path);
      }

      for (const { path, load } of node.urls) {
        const contentType = context.find(path, path)?.contentType;
        if (context.isPublic(path)) continue;
        if (contentType === "text/html") this.pages.add(path);
        if (contentType !== "text/javascript" || !load) continue;
        this.addLoad(path, load);
        queue.add(path);
      }
    }
  }

  /** The script at `path`, and all that it imports. */
  reach(path: string): Set<ScriptNode> {
    const reached = new Set([this.nodes.get(path)!]);
    for (const { imports } of reached) {
      for (const imported of imports) reached.add(this.nodes.get(imported)!);
    }
    return reached;
  }

  /** The logical paths of the script at `path`, and all its scripts and JSON. */
  modulesOf(path: string): Set<string> {
    const nodes = [...this.reach(path)];
    return new Set(nodes.flatMap((node) => [node.path, ...node.data]));
  }

  #nodeOf(module: Module): ScriptNode {
    const script = scriptOf(module);
    if (script) return nodeOfScript(script);

    const earlier = this.#earlier?.get(module.path);
    if (earlier?.script && this.#importsStillExist(earlier)) return earlier;

    return {
      path: module.path,
      script: undefined,
      imports: module.imports.filter((path) => !packageOf(path)),
      lazyImports: [],
      stylesheets: [],
      data: [],
      urls: [],
      importsPackage: false,
    };
  }

  #importsStillExist({ imports, stylesheets }: ScriptNode): boolean {
    return [...imports, ...stylesheets]
      .every((path) => this.#context.find(path, path)?.path === path);
  }
}

const nodeOfScript = perScript((script): ScriptNode => {
  const targets = [...script.imports, ...script.lazyImports]
    .map(({ target }) => target).filter(isFile);
  const pathsOf = (kind: string): string[] =>
    targets.filter((target) => target.kind === kind).map(({ path }) => path);
  const scripts = [...script.ruleImports, ...pathsOf("script")];

  return {
    path: script.path,
    script,
    imports: scripts.filter((path) => !packageOf(path)),
    lazyImports: script.lazyImports
      .flatMap(({ target }) => target.kind === "script" ? target.path : []),
    stylesheets: pathsOf("stylesheet"),
    data: pathsOf("json"),
    urls: [
      ...script.urls,
      ...script.workers,
      ...script.linked.map((path) => ({ path, load: "linked" as const })),
      ...targets.filter(loadOfValue)
        .map((target) => ({ path: target.path, load: loadOfValue(target) })),
    ],
    importsPackage: scripts.some(packageOf),
  };
});
