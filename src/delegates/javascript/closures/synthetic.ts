// Modules that no script stands behind.
import type { Place } from "../../../errors.ts";
import type {
  BaseLinkContext,
  Module,
} from "../../../pipeline/interface/mod.ts";
import { type FileTarget, scriptTarget } from "../script.ts";
import { type OwnUrl, readJson, writeValue } from "../values.ts";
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

/** All stylesheets have this one, so that comparing two links passes them by. */
const NOTHING_TO_RUN = nodeOf({ kind: "empty" }, {}).record;

/** The module for a stylesheet. */
export function stylesheetNode(request: FileTarget): Node {
  const { path, kind } = request;
  return { id: idOf(request), path, kind, record: NOTHING_TO_RUN, body: "" };
}

/** A script that Rolldown has bundled. Without `names`, it may export any. */
export function foreignNode(
  request: FileTarget,
  { names, isAsync, stylesheets }: {
    names: readonly string[] | undefined;
    isAsync: boolean;
    stylesheets: readonly string[];
  },
): Node {
  return nodeOf(request, {
    requests: stylesheets.map((path) => (
      { ...scriptTarget(path), kind: "stylesheet" }
    )),
    exports: new Map((names ?? ["default"]).map((name, slot) => [name, slot])),
    hasUnknownExports: names === undefined,
    isAsync,
  });
}

/** The module for a value. */
export async function valueNode(
  context: BaseLinkContext,
  request: Request,
  { names, place, isHot, ownUrl }: ValueUse & {
    isHot?: boolean;
    ownUrl?: OwnUrl;
  },
): Promise<Node> {
  const value = request.kind === "empty"
    ? "{}"
    : await writeValue(context, request, { place, ownUrl });
  // As bundlers do, JSON offers its keys as exports.
  const data = request.kind === "json" && names.size > 0
    ? Object(JSON.parse((await readJson(context, request.path)).text))
    : {};
  const keys = [...names].filter((name) => Object.hasOwn(data, name));
  // A page that links for itself reads them from the value.
  const members = isHot
    ? []
    : keys.map((key) => `value[${JSON.stringify(key)}]`);
  return nodeOf(request, {
    head: writeHead("$dr", {
      locals: ["value", ...members],
      prologue: `const value = ${value}; `,
    }),
    exports: new Map(["default", ...keys].map((name, slot) => [name, slot])),
    hasUnknownExports: isHot === true && request.kind === "empty",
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
      externalStars: [],
      hasUnknownExports: false,
      isAsync: false,
      helpers: new Set(),
      locate: () => ({ path }),
      ...record,
    },
  };
}
