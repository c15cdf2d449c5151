// Modules that no script stands behind.
import type { Place } from "../../../errors.ts";
import type { Bundle, Module } from "../../../pipeline/contexts.ts";
import { scriptTarget } from "../script.ts";
import { readJson, writeValue } from "../values.ts";
import {
  idOf,
  type ModuleRecord,
  type Node,
  type Request,
  writeHead,
} from "./record.ts";

/** The names that are imported from a value, and where it is first imported. */
export interface ValueUse {
  readonly names: Set<string>;
  place(): Place;
}

/** A script whose delegate has no scanner: it only runs. */
export function unscannedNode(request: Request, module: Module): Node {
  const requests = module.imports.map(scriptTarget);
  return { ...nodeOf(request, { requests }), body: module.code };
}

/** The module for a stylesheet or a value. */
export async function syntheticNode(
  bundle: Bundle,
  request: Request,
  { names, place }: ValueUse,
): Promise<Node> {
  if (request.kind === "stylesheet") return nodeOf(request, {});
  const value = request.kind === "empty"
    ? "{}"
    : await writeValue(bundle, request, { place });

  // As bundlers do, JSON offers its keys as exports.
  const data = request.kind === "json" && names.size > 0
    ? Object(JSON.parse((await readJson(bundle, request.path)).text))
    : {};
  const keys = [...names].filter((name) => Object.hasOwn(data, name));
  return nodeOf(request, {
    head: writeHead("$dr", {
      locals: ["value", ...keys.map((key) => `value[${JSON.stringify(key)}]`)],
      prologue: `const value = ${value}; `,
    }),
    exports: new Map(["default", ...keys].map((name, slot) => [name, slot])),
  });
}

function nodeOf(request: Request, record: Partial<ModuleRecord>): Node {
  const path = request.kind === "empty" ? "/empty.js" : request.path;
  return {
    id: idOf(request),
    path,
    kind: request.kind,
    body: "",
    record: {
      head: writeHead("$dr", {}),
      requests: [],
      lazyRequests: [],
      imports: [],
      exports: new Map(),
      stars: [],
      externals: [],
      isAsync: false,
      helpers: new Set(),
      locate: () => ({ path }),
      ...record,
    },
  };
}
