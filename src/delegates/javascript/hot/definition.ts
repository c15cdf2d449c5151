// Writes a module's definition, which the page links under `dev`. It names its
// imports by id and name, so its text depends on no other module.
import type { ModuleLinks, Origin } from "../../../browser_code/protocol.ts";
import type { HotModule } from "../../../pipeline/interface/hot.ts";
import { joinCode, textOf } from "../../../text/code.ts";
import { quickHash } from "../../../text/quick_hash.ts";
import {
  commentOn,
  idOf,
  type Imported,
  type ModuleNode,
  type ModuleRecord,
} from "../closures/record.ts";

const definitions = new WeakMap<ModuleRecord, HotModule>();

/** The definition of a module. */
export function defineModule(node: ModuleNode): HotModule {
  // A file that is imported with a query is compiled once, but has another id.
  const cached = definitions.get(node.record);
  if (cached?.id === node.id) return cached;

  const { id, path, record, body } = node;
  const links = linksOf(node);
  const fields = JSON.stringify({ id, ...links }).slice(1, -1);
  const parameters = [...new Map(record.externals).keys()].join(", ");
  const create = `create: (${parameters}) => ${record.head}`;
  const version = quickHash(fields + create + textOf(body));
  const comment = commentOn(id);
  const opening = `${comment}{ version: "${version}", ${fields}, ${create}`;

  const parts = [joinCode([opening]), body, "\n} },\n"];
  const module = { id, path, version, requests: links.requests, parts };
  definitions.set(record, module);
  return module;
}

function linksOf({ kind, record }: ModuleNode): ModuleLinks {
  const externals = [...new Map(record.externals).values()];
  const isData = kind === "json" || kind === "empty";
  const exports = [...record.exports]
    .filter(([name]) => !isData || name === "default")
    .map(([name, entry]) =>
      [name, typeof entry === "number" ? entry : originOf(entry)] as const
    );
  // A stylesheet is loaded by a `<link>`, and has nothing to run.
  const requests = record.requests.filter(({ kind }) => kind !== "stylesheet");

  // What is empty or false is `undefined`, which leaves it out of the JSON.
  return {
    requests: [...new Set(requests.map(idOf))],
    lazyRequests: unlessEmpty(record.lazyRequests.map(idOf)),
    imports: unlessEmpty(record.imports.map(originOf)),
    exports: unlessEmpty(exports),
    stars: unlessEmpty([...record.stars.map(idOf), ...record.externalStars]),
    externals: unlessEmpty(externals),
    specifiers: record.specifiers,
    isAsync: record.isAsync || undefined,
    isData: isData || undefined,
  };
}

function originOf({ from, name }: Imported): Origin {
  return name === undefined ? [idOf(from)] : [idOf(from), name];
}

function unlessEmpty<T>(items: T[]): T[] | undefined {
  return items.length > 0 ? items : undefined;
}
