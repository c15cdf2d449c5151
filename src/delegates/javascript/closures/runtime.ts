// The code that runs a bundle in the browser. It is text, not functions made
// into text, because each runtime would print those differently.
import type { Companion } from "../../../pipeline/contexts.ts";
import { STYLE_LOADER } from "../stylesheets.ts";
import type { Helper } from "./record.ts";

/** A part of the runtime that not every bundle needs. */
export type Feature =
  | Helper
  | "namespace"
  | "async"
  | "import"
  | "ids"
  | "registry";

/** All that the runtime of one entry depends on. */
export interface RuntimeOptions {
  readonly features: ReadonlySet<Feature>;
  readonly isModule: boolean;
  /** The URL of each lazy module's chunk, by its id. */
  readonly chunks: Readonly<Record<string, string>>;
  /** The stylesheets of each, by its id. */
  readonly styles: Readonly<Record<string, readonly Companion[]>>;
  /** The modules that other entries on the page may bring as well. */
  readonly registry: { key: string; ids: readonly string[] } | undefined;
  /** The names that the file exports. */
  readonly exports: readonly string[];
  /** Whether the entry waits for a top-level `await`. */
  readonly isAsync: boolean;
}

const HELPERS: Record<Helper | "import", string> = {
  name: `
      name: (value) => Object.defineProperty(value, "name", { value: "default" }),`,
  readonly: `
      readonly: (get) => Object.defineProperty({}, "value", {
        get,
        set() { throw new TypeError("Assignment to constant variable."); },
      }),`,
  meta: `
      meta(path) {
        const url = new URL(path, base ?? "file:///").href;
        return { __proto__: null, url, resolve: (name) => new URL(name, url).href };
      },`,
  changed: `
      changed: () => module.watchers?.forEach((watcher) => watcher()),`,
  import: `
      import: load,`,
};

const BASE = `
  const base = globalThis.document?.currentScript?.src ||
    globalThis.document?.baseURI || globalThis.location?.href;`;

const MODULE_BASE = `
  const base = import.meta.url;`;

// A module namespace exotic object.
const NAMESPACE = `
  const createNamespace = (members, getterOf) => {
    const getters = { __proto__: null };
    const target = { __proto__: null };
    for (const [name, ...address] of members) {
      getters[name] = getterOf(address);
      Object.defineProperty(target, name, { writable: true, enumerable: true });
    }
    Object.defineProperty(target, Symbol.toStringTag, { value: "Module" });
    const describe = (_, key) => getters[key]
      ? { value: getters[key](), writable: true, enumerable: true, configurable: false }
      : Reflect.getOwnPropertyDescriptor(target, key);
    return new Proxy(Object.preventExtensions(target), {
      __proto__: null,
      get: (_, key) => getters[key] ? getters[key]() : target[key],
      set: () => false,
      ownKeys: () => [...members.map(([name]) => name), Symbol.toStringTag],
      getOwnPropertyDescriptor: describe,
      defineProperty(_, key, wanted) {
        if (!getters[key]) return Reflect.defineProperty(target, key, wanted);
        const actual = describe(_, key);
        return Object.keys(wanted).every((field) =>
          field in actual && Object.is(wanted[field], actual[field]));
      },
    });
  };`;

// Evaluate() for cyclic module records, with generators in place of recursion.
const EVALUATE = `
  const fail = (module, error) => {
    for (const stack = [module]; module = stack.pop();) {
      if (module.failure) continue;
      module.failure = { error };
      module.reject?.(error);
      stack.push(...[...module.parents].reverse());
    }
  };
  const finish = (module) => {
    module.order = 0;
    module.resolve?.();
  };
  const start = (module) => module.body.next().then(() => {
    if (module.failure) return;
    finish(module);
    const ready = [];
    for (const stack = [module]; stack.length;) {
      for (const parent of stack.pop().parents) {
        if (parent.failure || parent.root.failure || --parent.pending) continue;
        ready.push(parent);
        if (!parent.isAsync) stack.push(parent);
      }
    }
    for (const parent of ready.sort((a, b) => a.order - b.order)) {
      if (parent.failure) continue;
      if (parent.isAsync) start(parent);
      else try { parent.body.next(); finish(parent); } catch (error) { fail(parent, error); }
    }
  }, (error) => fail(module, error));
  const evaluate = (entry, root = entry.root ?? entry) => root.promise ??= new Promise((resolve, reject) => {
    const stack = [];
    let count = 0;
    function* visit(module) {
      if (module.failure) throw module.failure.error;
      if (module.index) return;
      module.index = module.low = ++count;
      module.pending = 0;
      module.parents = [];
      stack.push(module);
      for (let other of module.requests) {
        yield other;
        if (!other.root) module.low = Math.min(module.low, other.low);
        else if ((other = other.root).failure) throw other.failure.error;
        if (other.order) module.pending++, other.parents.push(module);
      }
      if (module.pending || module.isAsync) {
        module.order = ++page.asyncCount;
        if (!module.pending) start(module);
      } else module.body.next();
      while (module.low === module.index && !module.root) stack.pop().root = module;
    }
    try {
      for (const calls = [visit(root)]; calls.length;) {
        const { done, value } = calls.at(-1).next();
        done ? calls.pop() : calls.push(visit(value));
      }
    } catch (error) {
      for (const module of stack) module.failure = { error }, module.root = module;
      throw error;
    }
    root.order ? Object.assign(root, { resolve, reject }) : resolve();
  });`;

const PAGE = `
  const page = { asyncCount: 0 };`;

const KNOWN = `
  const known = new Map();`;

const sharedPage = (
  { key, ids }: NonNullable<RuntimeOptions["registry"]>,
): string => `
  const page = globalThis[Symbol.for("darkroom:${key}")] ??= { asyncCount: 0, modules: {} };
  for (const id of ${
  JSON.stringify(ids)
}) known.set(id, page.modules[id] ??= {});`;

const load = (styles: RuntimeOptions["styles"]): string => {
  const hasStyles = Object.keys(styles).length > 0;
  const startStyles = `
    const styled = (${STYLE_LOADER})(${
    JSON.stringify(styles)
  }[id] ?? [], base, () => {});`;
  return `
  const load = async (id) => {${hasStyles ? startStyles : ""}
    const url = chunks[id];
    if (url && !known.get(id)?.namespace) {
      define(...(await import(base ? new URL(url, base).href : url)).default);
    }
    const module = known.get(id);
    await ${hasStyles ? "styled" : "0"};
    await evaluate(module);
    return module.namespace;
  };`;
};

const CREATE_MODULES = `
    const modules = records.map(() => ({}));`;

const FIND_MODULES = `
    const modules = ids.map((id) => known.get(id) ?? known.set(id, {}).get(id));`;

const link = (helpers: string): string => `
    const getterOf = ([index, slot]) =>
      slot === undefined ? () => modules[index].namespace : modules[index].getters[slot];
    const added = records.map((record, index) => [modules[index], ...record])
      .filter(([module]) => !module.body);
    for (const [module, create] of added) (module.body = create({
      link(getters, bind) { module.getters = getters; module.bind = bind; },${helpers}
    })).next();
    for (const [module, , imports] of added) module.bind?.(imports.map(getterOf));`;

const LINK_REQUESTS = `
    for (const [module, , , requests, isAsync] of added) {
      module.requests = requests.map((index) => modules[index]);
      module.isAsync = isAsync;
    }`;

const LINK_NAMESPACES = `
    for (const [index, members] of namespaces) {
      modules[index].namespace ??= createNamespace(members, getterOf);
    }`;

const RUN_IN_ORDER = `
  for (const module of modules) module.body.next();`;

// An async generator takes one turn to come to rest at its first `yield`.
const RUN_ASYNC = `
  const run = () => evaluate(modules.at(-1));
  return (modules.some((module) => module.isAsync) ? Promise.resolve().then(run) : run())
    .catch(globalThis.reportError && ((error) => reportError(error)));`;

// In a real module, a failure must reach whatever imports that.
const RUN_OR_THROW = `
  evaluate(modules.at(-1)).catch(() => {});
  if (modules.at(-1).failure) throw modules.at(-1).failure.error;`;

const RUN_AND_WAIT = `
  await 0;
  await evaluate(modules.at(-1));`;

const EXPORT = "$dr_export";

/** Copies the entry's exports to the file's own, now and on every change. */
const expose = (names: readonly string[]): string => `
  const { namespace } = modules.at(-1);
  const update = () => {${
  names.map((name, n) => ` ${EXPORT}${n} = namespace[${JSON.stringify(name)}];`)
    .join("")
} };
  for (const module of modules) (module.watchers ??= []).push(update);
  update();`;

/**
 * A function that links and runs the modules of a file, and what opens its call.
 * Its arguments are the modules, as `[function, imports, requests, isAsync]`;
 * the namespaces needed, as `[module, members]`; and any ids of the modules.
 */
export function writeRuntime(
  options: RuntimeOptions,
): { opening: string; runtime: string } {
  const { features, isModule, chunks, styles, registry, exports } = options;
  const when = (feature: Feature, code: string, otherwise = ""): string =>
    features.has(feature) ? code : otherwise;
  const helpers = Object.entries(HELPERS)
    .map(([feature, code]) => when(feature as Feature, code)).join("");
  const base = isModule ? MODULE_BASE : BASE;
  const waits = isModule && options.isAsync;
  const runAsync = waits ? RUN_AND_WAIT : isModule ? RUN_OR_THROW : RUN_ASYNC;

  const runtime = [
    waits ? "async (...file) => {" : "(...file) => {",
    when("meta", base, when("import", base)),
    when("namespace", NAMESPACE),
    when("ids", KNOWN),
    registry ? sharedPage(registry) : when("async", PAGE),
    when("async", EVALUATE),
    when(
      "import",
      `\n  const chunks = ${JSON.stringify(chunks)};${load(styles)}`,
    ),
    "\n  const define = (records, namespaces, ids) => {",
    when("ids", FIND_MODULES, CREATE_MODULES),
    link(helpers),
    when("async", LINK_REQUESTS),
    when("namespace", LINK_NAMESPACES),
    "\n    return modules;\n  };\n  const modules = define(...file);",
    when("async", runAsync, RUN_IN_ORDER),
    exports.length > 0 ? expose(exports) : "",
    "\n}",
  ].join("");

  const opening = isModule
    ? writeExports(exports) + (waits ? "await " : "")
    : '"use strict";\n';
  return { opening, runtime };
}

function writeExports(names: readonly string[]): string {
  if (names.length === 0) return "";
  const locals = names.map((_, index) => EXPORT + index);
  const clauses = names.map((name, index) =>
    `${locals[index]} as ${
      /^[a-z_$][\w$]*$/i.test(name) ? name : JSON.stringify(name)
    }`
  );
  return `let ${locals.join(", ")};\nexport { ${clauses.join(", ")} };\n`;
}
