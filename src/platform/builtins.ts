// The `node:` modules, each loaded when first used: on Deno, importing them all
// would take as long as starting the runtime.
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

/** The built-in module `name`. */
export function builtin<Name extends keyof Builtins>(
  name: Name,
): Builtins[Name] {
  return loaded[name] ??= globalThis.process.getBuiltinModule(
    name,
  ) as Builtins[Name];
}

/** Any built-in module, for code that is not Darkroom's; nothing if there is none. */
export function requireBuiltin(name: string): unknown {
  return globalThis.process.getBuiltinModule(name);
}
