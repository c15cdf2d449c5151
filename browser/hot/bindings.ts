// ResolveExport() of the ECMAScript specification. Under `dev` the page does it,
// so that a module can be replaced without the text of any other.
import type { Origin } from "../../src/browser_code/protocol.ts";
import { createNamespace, type Getter } from "../modules/namespace.ts";
import { ForeignModule } from "./foreign.ts";
import type { Instance } from "./instance.ts";
import type { Realm } from "./realm.ts";

/** The modules that `export *` leads to from one, that one included. */
interface Stars {
  /** Those of them that name each export. */
  readonly providers: Map<string, Instance[]>;
  readonly foreign: ForeignModule[];
}

/** Finds what imports stand for, among the instances that a realm has now. */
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
    instance.requests = requests.map((each) => this.#realm.moduleAt(each));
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
      const [getter, rival] = this.#resolve([module.id, name], { module });
      if (getter && !rival) members.push([name, getter]);
    }
    return module.namespace = createNamespace(members);
  }

  #namesOf(instance: Instance): string[] {
    const { providers, foreign } = this.#starsOf(instance);
    const hasKeys = instance.definition.isData && this.#realm.spreadsData;
    return [
      ...providers.keys(),
      ...foreign.flatMap((each) => Object.keys(each.namespaceFor(instance.id))),
      ...hasKeys ? Object.keys(Object(instance.getters[0]!())) : [],
    ];
  }

  /** Every binding that an export can be traced to. Two make it ambiguous. */
  #resolve(
    start: Origin,
    { importer = "", module: first }: { importer?: string; module?: Instance },
  ): Getter[] {
    const found = new Map<unknown, Getter>();
    let lastResort: Getter | undefined;
    const wanted = new Map([["", { origin: start, importer }]]);

    for (const { origin, importer } of wanted.values()) {
      const [id, name] = origin;
      const module = origin === start && first || this.#realm.moduleAt(id);
      const follow = (next: Origin) =>
        wanted.set(next.join("\0"), { origin: next, importer: id });
      if (name === undefined) {
        found.set(module, namespaceGetter(this.#realm, module, importer));
      } else if (module instanceof ForeignModule) {
        found.set(origin.join("\0"), module.getter(name, importer));
      } else {
        const entry = this.#exportsOf(module).get(name);
        if (typeof entry === "number") {
          found.set(module.getters[entry], module.getters[entry]!);
        } else if (entry) follow(entry);
        else if (module.definition.isData) {
          found.set(origin.join("\0"), keyGetter(module.getters[0]!, name));
        } else if (name !== "default") {
          const { providers, foreign } = this.#starsOf(module);
          const named = providers.get(name) ?? [];
          // Only between several does it matter which of them hides another.
          const next = named.length > 1
            ? module.definition.stars!.filter((each) =>
              !this.#realm.foreign.has(each)
            )
            : named.map((each) => each.id);
          for (const each of next) follow([each, name]);
          if (foreign.length > 0) lastResort = foreignGetter(foreign, name);
        }
      }
    }
    return found.size === 0 && lastResort ? [lastResort] : [...found.values()];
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

// Getters are made out here, so that none keeps a `Bindings` and its instances.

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

/** Which of `modules` exports `name` only shows once they have run. */
function foreignGetter(modules: ForeignModule[], name: string): Getter {
  return () =>
    modules.find(({ exports }) => name in Object(exports))?.exports[name];
}
