// What the compiled code of a module calls, where its syntax needs help.
import type { Getter } from "./namespace.ts";

/** Gives a nameless function that is exported by default the name it would have. */
export function nameDefault(value: object): void {
  Object.defineProperty(value, "name", { value: "default" });
}

/** What an assignment to an import goes to. */
export function readonlyBinding(get: Getter): object {
  return Object.defineProperty({}, "value", {
    get,
    set() {
      throw new TypeError("Assignment to constant variable.");
    },
  });
}

/** The `import.meta` of the module at `path`. */
export function createMeta(path: string, base: string | undefined): object {
  const url = new URL(path, base ?? "file:///").href;
  const resolve = (name: string) => new URL(name, url).href;
  return { __proto__: null, url, resolve };
}

/** What the URLs of a classic script start from, while that script runs. */
export function classicBase(): string | undefined {
  const { document, location } = globalThis;
  const script = document?.currentScript as HTMLScriptElement | null;
  return script?.src || document?.baseURI || location?.href;
}
