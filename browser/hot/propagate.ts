// Propagates an update through importers, up to the modules that accept it.
import type { Instance } from "./instance.ts";
import type { Realm } from "./realm.ts";

/** What one round of an update has to do. */
export interface UpdatePlan {
  /** The modules to run again. */
  readonly stale: ReadonlySet<string>;
  /** The modules that accept their own update. */
  readonly acceptedBySelf: ReadonlySet<string>;
  /** The modules whose update an importer accepts. */
  readonly acceptedByImporter: ReadonlySet<string>;
}

/** Where an update starts. */
export interface Seeds {
  /** The modules whose code has changed. */
  readonly changed: readonly string[];
  /** The modules that are up to date, but pass the update on. */
  readonly invalidated: readonly string[];
  /** Every module invalidated in this update so far. None may accept it again. */
  readonly declined: ReadonlySet<string>;
}

/** Plans a round of an update. `undefined` if it passes an entry unaccepted. */
export function propagate(realm: Realm, seeds: Seeds): UpdatePlan | undefined {
  const importers = importersIn(realm);
  const stale = new Set([
    ...seeds.changed,
    ...failedImportersOf(seeds.changed, realm, importers),
  ]);
  const acceptedBySelf = new Set<string>();
  const acceptedByImporter = new Set<string>();

  const queue = new Set([...stale, ...seeds.invalidated]);
  for (const id of queue) {
    if (!seeds.declined.has(id) && acceptsItself(realm.instances.get(id)!)) {
      acceptedBySelf.add(id);
      continue;
    }
    if (realm.entries.has(id)) return undefined;

    for (const importer of importers.get(id) ?? []) {
      if (acceptsImport(importer, id)) {
        acceptedByImporter.add(id);
      } else {
        stale.add(importer.id);
        queue.add(importer.id);
      }
    }
  }
  return { stale, acceptedBySelf, acceptedByImporter };
}

/** The instances that import each module, by its id. */
export function importersIn(realm: Realm): Map<string, Instance[]> {
  const importers = new Map<string, Instance[]>();
  for (const instance of realm.instances.values()) {
    const { requests, lazyRequests = [] } = instance.definition;
    for (const id of [...requests, ...lazyRequests]) {
      const known = importers.get(id);
      if (known) known.push(instance);
      else importers.set(id, [instance]);
    }
  }
  return importers;
}

/**
 * The modules that threw and depend on `changed`, as the edit may have fixed
 * them.
 */
function failedImportersOf(
  changed: readonly string[],
  { instances }: Realm,
  importers: ReadonlyMap<string, readonly Instance[]>,
): string[] {
  const dependents = new Set(changed);
  for (const id of dependents) {
    for (const importer of importers.get(id) ?? []) dependents.add(importer.id);
  }
  return [...dependents].filter((id) => instances.get(id)!.failure);
}

function acceptsItself({ hasRun, hot, definition }: Instance): boolean {
  // A module that exports nothing is there for its side effects, such as mounting.
  const refreshes = hot.hasComponents && definition.exports !== undefined;
  return hasRun && (hot.onOwnUpdate !== undefined || refreshes);
}

function acceptsImport({ failure, hot }: Instance, id: string): boolean {
  return !failure && hot.onImportUpdate.some(({ ids }) => ids.includes(id));
}
