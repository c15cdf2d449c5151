// Links and runs a bundle of our closures. A bundle is handed only the parts
// that it needs, so that it carries no others.
import type { Sheet } from "../../src/browser_code/protocol.ts";
import type { loadStylesheets } from "../stylesheets.ts";
import { type Evaluable, evaluate, type Turns } from "./evaluate.ts";
import { createMeta } from "./helpers.ts";
import type { createNamespace, Getter } from "./namespace.ts";

/**
 * A binding: a module's index in its file, and the index of one of its getters.
 * Without a `slot`, the module's namespace.
 */
type Address = [index: number, slot?: number];

/** What an entry or a chunk holds. With `ids`, other files may share its modules. */
type BundleFile = [
  records: [
    create: (context: ModuleContext) => Evaluable["body"],
    imports: Address[],
    requests: number[],
    isAsync?: boolean,
  ][],
  namespaces: [index: number, members: [name: string, ...Address][]][],
  ids?: string[],
];

interface BundledModule extends Evaluable {
  getters: Getter[];
  bind?: ((getters: Getter[]) => void) | undefined;
  namespace?: object;
  /** Called when one of its exported variables is assigned. */
  watchers?: (() => void)[];
}

/** What a module's function is handed. Its helpers are called as methods. */
interface ModuleContext {
  readonly module: BundledModule;
  readonly bundle: Bundle;
  link(getters: Getter[], bind?: BundledModule["bind"]): void;
}

interface Shared {
  /** The modules that other files may refer to, by id. */
  readonly known: Map<string, BundledModule>;
  readonly turns: Turns;
}

/** What an entry tells its runtime. */
interface Bundle extends Partial<Shared> {
  readonly helpers?: object;
  readonly base?: string | undefined;
  readonly createNamespace?: typeof createNamespace;
  /** The URL of each lazy module's chunk, and its stylesheets, by its id. */
  readonly chunks?: Record<string, string>;
  readonly styles?: Record<string, Sheet[]>;
  readonly loadStylesheets?: typeof loadStylesheets;
}

/** Links the modules of a file, except those that another file has linked. */
export function linkFile(
  [records, namespaces, ids]: BundleFile,
  bundle: Bundle,
): BundledModule[] {
  const modules = (ids ?? records).map((_, index) => {
    const id = ids?.[index];
    const module = bundle.known?.get(id!) ?? {} as BundledModule;
    if (id !== undefined) bundle.known!.set(id, module);
    return module;
  });
  function getterAt([index, slot]: Address): Getter {
    const module = modules[index]!;
    return slot === undefined ? () => module.namespace : module.getters[slot]!;
  }

  const added = records
    .map((record, index) => [modules[index]!, ...record] as const)
    .filter(([module]) => !module.body);
  for (const [module, create] of added) {
    const link: ModuleContext["link"] = (getters, bind) => {
      module.getters = getters;
      module.bind = bind;
    };
    module.body = create({ module, bundle, link, ...bundle.helpers });
    module.body.next();
  }
  for (const [module, , imports, requests, isAsync] of added) {
    module.bind?.(imports.map(getterAt));
    module.requests = requests.map((index) => modules[index]!);
    module.isAsync = isAsync;
  }
  for (const [index, members] of namespaces) {
    modules[index]!.namespace ??= bundle.createNamespace!(
      members.map(([name, ...address]) => [name, getterAt(address)]),
    );
  }
  return modules;
}

/** The state of a bundle that shares no module with another. */
export function ownState(): Shared {
  return { known: new Map(), turns: { asyncCount: 0 } };
}

/**
 * The state of a bundle that shares the modules `ids` with other entries of the
 * same `key`.
 */
export function sharedState(key: string, ids: string[]): Shared {
  const page = Object(globalThis)[Symbol.for(`darkroom:${key}`)] ??= {
    asyncCount: 0,
    modules: {},
  };
  const known = new Map(ids.map((id) => [id, page.modules[id] ??= {}]));
  return { known, turns: page };
}

/**
 * Runs modules that have no top-level `await`, and are sorted with imports
 * first.
 */
export function runInOrder(modules: BundledModule[]): void {
  for (const module of modules) module.body.next();
}

/** Runs the modules of a classic script, whose failure nothing can catch. */
export function runAsScript(
  modules: BundledModule[],
  bundle: Bundle,
): Promise<void> {
  const run = () => evaluate(modules[modules.length - 1]!, bundle.turns!);
  // An async generator takes one microtask to suspend at its first `yield`.
  const isAsync = modules.some((module) => module.isAsync);
  return (isAsync ? Promise.resolve().then(run) : run())
    .catch(globalThis.reportError && ((error) => reportError(error)));
}

/** Runs the modules of a module entry, and throws their error to its importer. */
export function runOrThrow(modules: BundledModule[], bundle: Bundle): void {
  const entry = modules[modules.length - 1]!;
  evaluate(entry, bundle.turns!).catch(() => {});
  if (entry.failure) throw entry.failure.error;
}

/** Runs the modules of a module entry, of which one has a top-level `await`. */
export async function runAndWait(
  modules: BundledModule[],
  bundle: Bundle,
): Promise<void> {
  await 0;
  await evaluate(modules[modules.length - 1]!, bundle.turns!);
}

/** Hands the entry's namespace to `copy`, now and on every change. */
export function exposeExports(
  modules: BundledModule[],
  copy: (namespace: object) => void,
): void {
  const update = () => copy(modules[modules.length - 1]!.namespace!);
  for (const module of modules) (module.watchers ??= []).push(update);
  update();
}

/** The helper that follows an assignment to an exported variable. */
export function reportChange(this: ModuleContext): void {
  this.module.watchers?.forEach((watcher) => watcher());
}

/** The helper for `import.meta`. */
export function bundleMeta(this: ModuleContext, path: string): object {
  return createMeta(path, this.bundle.base);
}

/** The helper for `import()`. */
export async function importChunk(
  this: ModuleContext,
  id: string,
): Promise<unknown> {
  const { bundle } = this;
  const { base, known, chunks, styles } = bundle;
  const styled = bundle.loadStylesheets?.(styles![id] ?? [], base!);
  const url = chunks![id];
  if (url && !known!.get(id)?.namespace) {
    const chunk = await import(base ? new URL(url, base).href : url);
    linkFile(chunk.default, bundle);
  }

  const module = known!.get(id)!;
  await styled;
  await evaluate(module, bundle.turns!);
  return module.namespace;
}
