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

/** What a script leads to. */
interface Edges {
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

/** One script of the graph. */
export interface ScriptNode extends Edges {
  readonly path: string;
  /** Absent if it could not be parsed, or its delegate has no scanner. */
  readonly script: Script | undefined;
}

/** Grows as scripts are visited. It stops at the imports of packages. */
export class ScriptGraph {
  readonly nodes: Map<string, ScriptNode> = new Map();
  /** How each script is loaded by its URL, where anything says. */
  readonly loads: Map<string, Set<Load>> = new Map();
  /** The module that mounts each island in the browser. */
  readonly renderers: Map<string, string> = new Map();
  /** The pages whose URL a script takes. */
  readonly pages: Set<string> = new Set();
  readonly #context: GraphContext;
  readonly #earlier: ScriptGraph["nodes"] | undefined;

  /** A file that is half written counts as it did among the `earlier` nodes. */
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
    this.loads.set(path, (this.loads.get(path) ?? new Set()).add(load));
  }

  /** Adds the scripts at `paths`, and all that they lead to. */
  async visit(paths: Iterable<string>): Promise<void> {
    const context = this.#context;
    const wanted = new Set(paths);
    for (const path of wanted) {
      if (this.nodes.has(path)) continue;
      const node = this.#nodeOf(await context.inspect(path));
      this.nodes.set(path, node);
      for (const imported of node.imports) wanted.add(imported);
      for (const { path } of node.script?.requirements?.required ?? []) {
        if (!packageOf(path)) wanted.add(path);
      }

      for (const { path, load } of node.urls) {
        const { contentType } = context.find(path, path) ?? {};
        if (context.isPublic(path)) continue;
        if (contentType === "text/html") this.pages.add(path);
        if (contentType !== "text/javascript" || !load) continue;
        this.addLoad(path, load);
        wanted.add(path);
      }
    }
  }

  /** The script at `path`, and all that it imports. */
  reach(path: string): Set<ScriptNode> {
    const reached = new Set([this.nodes.get(path)!]);
    for (const { imports } of reached) {
      for (const each of imports) reached.add(this.nodes.get(each)!);
    }
    return reached;
  }

  /** The logical paths of those scripts, and of the JSON that they import. */
  modulesOf(path: string): Set<string> {
    return new Set([...this.reach(path)].flatMap((n) => [n.path, ...n.data]));
  }

  #nodeOf(module: Module): ScriptNode {
    const { path } = module;
    const script = scriptOf(module);
    if (script) return nodeOfScript(script);

    const earlier = this.#earlier?.get(path);
    const exists = (each: string) =>
      this.#context.find(each, each)?.path === each;
    if (
      earlier?.script &&
      [...earlier.imports, ...earlier.stylesheets].every(exists)
    ) {
      return earlier;
    }
    const imports = module.imports.filter((each) => !packageOf(each));
    return {
      path,
      script,
      imports,
      lazyImports: [],
      stylesheets: [],
      data: [],
      urls: [],
      importsPackage: false,
    };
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
