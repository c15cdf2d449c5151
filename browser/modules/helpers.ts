// What the compiled code of a module calls, where its syntax needs help.
import type { Getter } from "./namespace.ts";

/** Names an anonymous default export "default", as the language would. */
export function nameDefault(value: object): void {
  Object.defineProperty(value, "name", { value: "default" });
}

/** The target of an assignment to an import: setting its `value` throws. */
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

/** The base URL of the classic script that is running. */
export function classicBase(): string | undefined {
  const { document, location } = globalThis;
  const script = document?.currentScript as HTMLScriptElement | null;
  return script?.src || document?.baseURI || location?.href;
}
