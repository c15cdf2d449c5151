// Modules that are not compiled to closures: bundled packages, and imported URLs.
import type { Evaluable } from "../modules/evaluate.ts";
import type { Getter } from "../modules/namespace.ts";

/** One module in a bundle of packages. It runs on the first call of `load`. */
export interface PackageEntry {
  readonly format: "module" | "commonjs" | "async";
  /** Returns its exports; for `async`, a promise of its namespace. */
  load(): unknown;
}

/** The default export of a bundle of packages: its modules by id. */
export type PackageTable = Readonly<Record<string, PackageEntry>>;

/** A module whose exports are only known once it has run. */
export class ForeignModule implements Evaluable {
  readonly body: Evaluable["body"];
  readonly requests: Evaluable[] = [];
  readonly isAsync: boolean;
  readonly #entry: PackageEntry;
  #loaded: { exports: unknown } | undefined;
  /** By the result of `#usesNodeInterop`. */
  readonly #namespaces = new Map<boolean, object>();

  constructor(entry: PackageEntry) {
    this.#entry = entry;
    this.isAsync = entry.format === "async";
    this.body = this.isAsync ? this.#runAsync() : this.#run();
  }

  /** Its exports as they are: for CommonJS, `module.exports`. */
  // deno-lint-ignore no-explicit-any -- a package may export anything
  get exports(): any {
    if (this.isAsync && !this.#loaded) return {};
    this.#loaded ??= { exports: this.#entry.load() };
    return this.#loaded.exports;
  }

  /** What `import * as` gives the module with the id `importer`. */
  namespaceFor(importer: string): object {
    if (this.isAsync) return this.exports;
    const interop = this.#usesNodeInterop(importer);
    if (!this.#namespaces.has(interop)) {
      this.#namespaces.set(interop, this.#createNamespace(importer));
    }
    return this.#namespaces.get(interop)!;
  }

  /**
   * The getter of the export `name`, as the module with the id `importer` sees
   * it.
   */
  getter(name: string, importer: string): Getter {
    if (name !== "default" || this.#entry.format !== "commonjs") {
      return () => this.exports[name];
    }
    const ignoresMarker = this.#usesNodeInterop(importer);
    return () => {
      const { exports } = this;
      const hasOwnDefault = exports?.__esModule &&
        Object.hasOwn(exports, "default");
      return hasOwnDefault && !ignoresMarker ? exports.default : exports;
    };
  }

  // deno-lint-ignore require-yield -- evaluating a module is resuming its body
  *#run(): Generator {
    // Reading the exports runs the module.
    this.exports;
  }

  // deno-lint-ignore require-yield -- as above
  async *#runAsync(): AsyncGenerator {
    this.#loaded = { exports: await this.#entry.load() };
  }

  /**
   * As in Node, an `.mjs` or `.mts` importer gets all of `module.exports` as
   * the default export, even if that has the `__esModule` marker.
   */
  #usesNodeInterop(importer: string): boolean {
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
