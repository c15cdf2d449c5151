// Access to the `node:` modules.
import type * as buffer from "node:buffer";
import type * as crypto from "node:crypto";
import type * as fs from "node:fs";
import type module from "node:module";
import type * as url from "node:url";
import type * as workers from "node:worker_threads";
import type * as zlib from "node:zlib";

interface Builtins {
  "node:buffer": typeof buffer;
  "node:crypto": typeof crypto;
  "node:fs": typeof fs;
  "node:module": typeof module;
  "node:url": typeof url;
  "node:worker_threads": typeof workers;
  "node:zlib": typeof zlib;
}

const loaded: Partial<Builtins> = {};

/**
 * The built-in module `name`, loaded on first use. This takes the place of a
 * static import because `tests/platform/simulated/` swaps in other systems'
 * disks by replacing `process.getBuiltinModule`. On Deno, importing them all
 * would also take as long as starting the runtime.
 */
export function builtin<Name extends keyof Builtins>(
  name: Name,
): Builtins[Name] {
  loaded[name] ??= requireBuiltin(name) as Builtins[Name];
  return loaded[name] as Builtins[Name];
}

/** The built-in module `name`, untyped; `undefined` if there is none. */
export function requireBuiltin(name: string): unknown {
  return globalThis.process.getBuiltinModule(name);
}
