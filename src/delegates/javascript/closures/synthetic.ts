// Modules that are not compiled from a scanned script.
import type { Place } from "../../../errors.ts";
import type {
  BaseLinkContext,
  Module,
} from "../../../pipeline/interface/mod.ts";
import { type FileTarget, scriptTarget } from "../script.ts";
import { type LinkerUrl, readJson, writeValue } from "../values.ts";
import {
  idOf,
  type ModuleNode,
  type ModuleRecord,
  type Request,
  writeHead,
} from "./record.ts";

/** The names that are imported from a value, and where it is first imported. */
export interface ValueUse {
  readonly names: Set<string>;
  place(): Place;
}

/** The module for a script whose delegate has no scanner. It exports nothing. */
export function unscannedNode(request: Request, module: Module): ModuleNode {
  const requests = module.imports.map(scriptTarget);
  return { ...nodeOf(request, { requests }), body: module.code };
}

/** Shared by all stylesheets, so a cached layout compares them by identity. */
const EMPTY_RECORD = nodeOf({ kind: "empty" }, {}).record;

/** The module for an imported stylesheet. It has no code. */
export function stylesheetNode(request: FileTarget): ModuleNode {
  const { path, kind } = request;
  return { id: idOf(request), path, kind, record: EMPTY_RECORD, body: "" };
}

/**
 * The placeholder for a script that Rolldown has bundled. Without `names`, any
 * name may be imported from it.
 */
export function foreignNode(
  request: FileTarget,
  { names, isAsync, stylesheets }: {
    names: readonly string[] | undefined;
    isAsync: boolean;
    stylesheets: readonly string[];
  },
): ModuleNode {
  return nodeOf(request, {
    requests: stylesheets.map((path) => (
      { ...scriptTarget(path), kind: "stylesheet" }
    )),
    exports: slotsOf(names ?? ["default"]),
    hasUnknownExports: names === undefined,
    isAsync,
  });
}

/** The module for a file that is imported as a value: JSON, `?raw`, `?url`… */
export async function valueNode(
  context: BaseLinkContext,
  request: Request,
  { names, place, isHot, linkerUrl }: ValueUse & {
    isHot?: boolean;
    linkerUrl?: LinkerUrl;
  },
): Promise<ModuleNode> {
  const value = request.kind === "empty"
    ? "{}"
    : await writeValue(context, request, { place, linkerUrl });

  // As in other bundlers, the keys of JSON are exports too.
  const data = request.kind === "json" && names.size > 0
    ? Object(JSON.parse((await readJson(context, request.path)).text))
    : {};
  const keys = [...names].filter((name) => Object.hasOwn(data, name));

  // Under `dev` the page links, and reads such keys from the value itself.
  const members = isHot
    ? []
    : keys.map((key) => `value[${JSON.stringify(key)}]`);
  return nodeOf(request, {
    head: writeHead("$dr", {
      locals: ["value", ...members],
      prologue: `const value = ${value}; `,
    }),
    exports: slotsOf(["default", ...keys]),
    hasUnknownExports: isHot === true && request.kind === "empty",
  });
}

function slotsOf(names: readonly string[]): Map<string, number> {
  return new Map(names.map((name, slot) => [name, slot]));
}

/** A module with no body, whose record is empty but for the fields given. */
function nodeOf(request: Request, record: Partial<ModuleRecord>): ModuleNode {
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
      externalStars: [],
      hasUnknownExports: false,
      isAsync: false,
      helpers: new Set(),
      locate: () => ({ path }),
      ...record,
    },
  };
}
