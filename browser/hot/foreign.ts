// Modules that are not our closures: those of bundled packages, and URLs.
import type { Evaluable } from "../modules/evaluate.ts";
import type { Getter } from "../modules/namespace.ts";

/** How the bundle of packages offers a module. It runs when first asked for. */
export interface PackageEntry {
  readonly format: "module" | "commonjs" | "async";
  /** Gives its exports; for `async`, a promise of its namespace. */
  load(): unknown;
}

/** The default export of such a bundle, by id. */
export type PackageTable = Readonly<Record<string, PackageEntry>>;

/** A module whose exports are only known once it has run. */
export class ForeignModule implements Evaluable {
  readonly body: Evaluable["body"];
  readonly requests: Evaluable[] = [];
  readonly isAsync: boolean;
  readonly #entry: PackageEntry;
  #loaded: { exports: unknown } | undefined;
  readonly #namespaces: object[] = [];

  constructor(entry: PackageEntry) {
    this.#entry = entry;
    this.isAsync = entry.format === "async";
    this.body = this.isAsync ? this.#runAsync() : this.#run();
  }

  /** Its exports as they are: for CommonJS, `module.exports`. */
  // deno-lint-ignore no-explicit-any -- a package may export anything
  get exports(): any {
    if (this.isAsync && !this.#loaded) return {};
    return (this.#loaded ??= { exports: this.#entry.load() }).exports;
  }

  /** What `import * as` gives the module with the id `importer`. */
  namespaceFor(importer: string): object {
    if (this.isAsync) return this.exports;
    const isWhole = this.#isDefaultFor(importer);
    return this.#namespaces[Number(isWhole)] ??= this.#createNamespace(
      importer,
    );
  }

  /** Reads an export for that module. */
  getter(name: string, importer: string): Getter {
    if (name !== "default" || this.#entry.format !== "commonjs") {
      return () => this.exports[name];
    }
    const isWhole = this.#isDefaultFor(importer);
    return () => {
      const { exports } = this;
      const hasOwnDefault = exports?.__esModule &&
        Object.hasOwn(exports, "default");
      return hasOwnDefault && !isWhole ? exports.default : exports;
    };
  }

  // deno-lint-ignore require-yield -- evaluating a module is resuming its body
  *#run(): Generator {
    this.exports;
  }

  // deno-lint-ignore require-yield -- as above
  async *#runAsync(): AsyncGenerator {
    this.#loaded = { exports: await this.#entry.load() };
  }

  /** To a module of Node's, all of CommonJS is the default, whatever that says. */
  #isDefaultFor(importer: string): boolean {
    return this.#entry.format === "commonjs" && /\.m[jt]s$/.test(importer);
  }

  #createNamespace(importer: string): object {
    const exports = Object(this.exports);
    const isModule = this.#entry.format === "module";
    const names = new Set(Object.getOwnPropertyNames(exports));
    if (isModule) names.delete("__esModule");
    else names.add("default");

    const namespace = Object.create(
      isModule ? null : Object.getPrototypeOf(exports),
      { [Symbol.toStringTag]: { value: "Module" } },
    );
    for (const name of names) {
      const { enumerable = true } =
        Object.getOwnPropertyDescriptor(exports, name) ?? {};
      const get = this.getter(name, importer);
      Object.defineProperty(namespace, name, { get, enumerable });
    }
    return namespace;
  }
}
