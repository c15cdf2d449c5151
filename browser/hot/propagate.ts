// Finds how far an update climbs: up to the modules that accept it.
import type { Instance } from "./instance.ts";
import type { Realm } from "./realm.ts";

/** What one round of an update has to do. */
export interface Reach {
  /** The modules to run anew. */
  readonly stale: ReadonlySet<string>;
  /** The modules that accept their own update. */
  readonly bySelf: ReadonlySet<string>;
  /** Those whose update an importer accepts. */
  readonly byImporter: ReadonlySet<string>;
}

/** Where an update starts. */
export interface Seeds {
  /** The modules whose code has changed. */
  readonly changed: readonly string[];
  /** The modules that are up to date, but pass the update on. */
  readonly invalidated: readonly string[];
  /** All that have passed this update on so far, and would again. */
  readonly declined: ReadonlySet<string>;
}

/** How far the update goes; nothing if it gets to an entry. */
export function propagate(realm: Realm, seeds: Seeds): Reach | undefined {
  const importers = importersIn(realm);
  const stale = new Set([
    ...seeds.changed,
    ...failedAbove(seeds.changed, realm, importers),
  ]);
  const bySelf = new Set<string>();
  const byImporter = new Set<string>();

  const climbing = new Set([...stale, ...seeds.invalidated]);
  for (const id of climbing) {
    if (!seeds.declined.has(id) && acceptsItself(realm.instances.get(id)!)) {
      bySelf.add(id);
      continue;
    }
    if (realm.entries.has(id)) return undefined;

    for (const importer of importers.get(id) ?? []) {
      if (acceptsImport(importer, id)) byImporter.add(id);
      else {
        stale.add(importer.id);
        climbing.add(importer.id);
      }
    }
  }
  return { stale, bySelf, byImporter };
}

/** The instances that import each module, by its id. */
export function importersIn(realm: Realm): Map<string, Instance[]> {
  const importers = new Map<string, Instance[]>();
  for (const instance of realm.instances.values()) {
    const { requests, lazyRequests = [] } = instance.definition;
    for (const id of [...requests, ...lazyRequests]) {
      if (!importers.get(id)?.push(instance)) importers.set(id, [instance]);
    }
  }
  return importers;
}

/** A module that threw may have done so for what has now been mended. */
function failedAbove(
  changed: readonly string[],
  { instances }: Realm,
  importers: ReadonlyMap<string, readonly Instance[]>,
): string[] {
  const above = new Set(changed);
  for (const id of above) {
    for (const importer of importers.get(id) ?? []) above.add(importer.id);
  }
  return [...above].filter((id) => instances.get(id)!.failure);
}

function acceptsItself({ hasRun, wishes, definition }: Instance): boolean {
  // A module that exports nothing is there for its effects, such as mounting.
  const refreshes = wishes.hasComponents && definition.exports !== undefined;
  return hasRun && (wishes.onOwnUpdate !== undefined || refreshes);
}

function acceptsImport({ failure, wishes }: Instance, id: string): boolean {
  return !failure && wishes.onImportUpdate.some(({ ids }) => ids.includes(id));
}
