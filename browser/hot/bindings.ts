// ResolveExport() of the ECMAScript specification. Under `dev` it runs in the
// page, so that replacing a module changes the text of no other.
import type { Origin } from "../../src/browser_code/protocol.ts";
import { createNamespace, type Getter } from "../modules/namespace.ts";
import { ForeignModule } from "./foreign.ts";
import type { Instance } from "./instance.ts";
import type { Realm } from "./realm.ts";

/** A module, and all that it reaches through `export *`. */
interface Stars {
  /** By export name: the modules among those that declare it. */
  readonly providers: Map<string, Instance[]>;
  readonly foreign: ForeignModule[];
}

/**
 * Resolves imports to getters. It caches, so make a new one when instances
 * change.
 */
export class Bindings {
  readonly #realm: Realm;
  readonly #stars = new Map<Instance, Stars>();
  readonly #exports = new Map<Instance, Map<string, number | Origin>>();

  constructor(realm: Realm) {
    this.#realm = realm;
  }

  /** Points the imports of `instance` at the present version of each module. */
  bind(instance: Instance): void {
    const { id, definition: { requests, imports = [] } } = instance;
    instance.requests = requests.map((request) =>
      this.#realm.moduleAt(request)
    );
    instance.bind?.(imports.map((origin) => {
      const [getter] = this.#resolve(origin, { importer: id });
      if (getter) return getter;
      throw new SyntaxError(
        `${id} imports "${origin[1]}", which ${origin[0]} does not export`,
      );
    }));
  }

  /** The namespace object of `module`. */
  namespaceOf(module: Instance | ForeignModule, importer: string): object {
    if (module instanceof ForeignModule) return module.namespaceFor(importer);
    if (module.namespace) return module.namespace;

    const members: [string, Getter][] = [];
    for (const name of [...new Set(this.#namesOf(module))].sort()) {
      const getters = this.#resolve([module.id, name], { module });
      // An ambiguous name is left out.
      if (getters.length === 1) members.push([name, getters[0]!]);
    }
    module.namespace = createNamespace(members);
    return module.namespace;
  }

  #namesOf(instance: Instance): string[] {
    const { providers, foreign } = this.#starsOf(instance);
    const foreignNames = foreign
      .flatMap((module) => Object.keys(module.namespaceFor(instance.id)));
    const hasKeys = instance.definition.isData && this.#realm.spreadsData;
    const keys = hasKeys ? Object.keys(Object(instance.getters[0]!())) : [];
    return [...providers.keys(), ...foreignNames, ...keys];
  }

  /**
   * The getter of every binding that the export `start` leads to. Two make it
   * ambiguous. Pass the `module` of `start` if the realm may have replaced it.
   */
  #resolve(
    start: Origin,
    { importer = "", module: first }: { importer?: string; module?: Instance },
  ): Getter[] {
    const found = new Map<unknown, Getter>();
    let foreignFallback: Getter | undefined;
    const queue = new Map([["", { origin: start, importer }]]);

    for (const { origin, importer } of queue.values()) {
      const [id, name] = origin;
      const module = origin === start && first
        ? first
        : this.#realm.moduleAt(id);
      if (name === undefined) {
        found.set(module, namespaceGetter(this.#realm, module, importer));
        continue;
      }
      if (module instanceof ForeignModule) {
        found.set(origin.join("\0"), module.getter(name, importer));
        continue;
      }

      const follow = (next: Origin) =>
        queue.set(next.join("\0"), { origin: next, importer: id });
      const exported = this.#exportsOf(module).get(name);
      if (typeof exported === "number") {
        const getter = module.getters[exported]!;
        found.set(getter, getter);
      } else if (exported) {
        follow(exported);
      } else if (module.definition.isData) {
        found.set(origin.join("\0"), keyGetter(module.getters[0]!, name));
      } else if (name !== "default") {
        for (const next of this.#starsToSearch(module, name)) {
          follow([next, name]);
        }
        const { foreign } = this.#starsOf(module);
        if (foreign.length > 0) foreignFallback = foreignGetter(foreign, name);
      }
    }

    if (found.size === 0 && foreignFallback) return [foreignFallback];
    return [...found.values()];
  }

  /** The ids of the modules to try next for a `name` that comes by `export *`. */
  #starsToSearch(instance: Instance, name: string): string[] {
    const providers = this.#starsOf(instance).providers.get(name) ?? [];
    if (providers.length <= 1) return providers.map(({ id }) => id);

    // One provider may shadow another, so go one level at a time.
    const { stars } = instance.definition;
    return stars!.filter((id) => !this.#realm.foreign.has(id));
  }

  #exportsOf(instance: Instance): Map<string, number | Origin> {
    if (!this.#exports.has(instance)) {
      this.#exports.set(instance, new Map(instance.definition.exports));
    }
    return this.#exports.get(instance)!;
  }

  #starsOf(root: Instance): Stars {
    if (this.#stars.has(root)) return this.#stars.get(root)!;

    const stars: Stars = { providers: new Map(), foreign: [] };
    const sources = new Set<Instance | ForeignModule>([root]);
    for (const source of sources) {
      if (source instanceof ForeignModule) {
        stars.foreign.push(source);
        continue;
      }
      for (const [name] of source.definition.exports ?? []) {
        stars.providers.set(name, [...stars.providers.get(name) ?? [], source]);
      }
      for (const id of source.definition.stars ?? []) {
        sources.add(this.#realm.moduleAt(id));
      }
    }
    this.#stars.set(root, stars);
    return stars;
  }
}

// Getters are made outside the class, so that none retains a `Bindings` and, with
// it, old instances.

function namespaceGetter(
  realm: Realm,
  module: Instance | ForeignModule,
  importer: string,
): Getter {
  if (module instanceof ForeignModule) {
    return () => module.namespaceFor(importer);
  }
  return () =>
    module.namespace ?? new Bindings(realm).namespaceOf(module, importer);
}

function keyGetter(data: Getter, key: string): Getter {
  return () => Object(data())[key];
}

/**
 * Searches on each read, as foreign exports are only known once `modules` have
 * run.
 */
function foreignGetter(modules: ForeignModule[], name: string): Getter {
  return () =>
    modules.find(({ exports }) => name in Object(exports))?.exports[name];
}
