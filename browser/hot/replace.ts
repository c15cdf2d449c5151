// Runs the new versions of modules in place of the old.
import { Bindings } from "./bindings.ts";
import type { Instance } from "./instance.ts";
import { importersIn, type UpdatePlan } from "./propagate.ts";
import type { Realm } from "./realm.ts";
import { refreshExports } from "./refresh.ts";

/** One round of an update. If a module throws, the old ones stay in place. */
export async function replaceModules(
  realm: Realm,
  plan: UpdatePlan,
): Promise<void> {
  const { instances } = realm;
  const { stale, acceptedBySelf, acceptedByImporter } = plan;
  const accepted = [...acceptedBySelf, ...acceptedByImporter];
  const old = new Map([...stale].map((id) => [id, instances.get(id)!]));
  const oldExports = new Map(
    [...old.values()]
      .filter(({ hasRun, hot }) => hasRun && hot.hasComponents)
      .map(({ id }) => [id, { ...realm.namespaceOf(id) }]),
  );

  let added: string[] = [];
  try {
    for (const instance of old.values()) await instance.dispose();
    // A module that is only imported lazily runs again at the next `import()`.
    for (const id of stale) instances.delete(id);
    await realm.loadExternals(accepted);
    added = realm.unlinked(accepted);
    await runInLoadOrder(realm, added);
  } catch (error) {
    await restore(realm, { old, added });
    throw error;
  }

  rebindImporters(realm, stale);
  for (const id of idsThatRan(realm, acceptedBySelf)) {
    acceptOwnUpdate(instances.get(id)!, old.get(id)!, oldExports.get(id));
  }
  notifyImporters(realm, plan);
}

/** A module may not have run, as the same edit may have dropped its last import. */
function idsThatRan({ instances }: Realm, ids: Iterable<string>): string[] {
  return [...ids].filter((id) => instances.get(id)!.hasRun);
}

/** Calls the `accept` callbacks of the `old` version, or else refreshes components. */
function acceptOwnUpdate(
  instance: Instance,
  old: Instance,
  oldExports: object | undefined,
): void {
  const { id, realm } = instance;
  const callbacks = old.hot.onOwnUpdate;
  if (callbacks) {
    for (const callback of callbacks) {
      callAndReport(callback, realm.namespaceOf(id));
    }
  } else if (oldExports && !refreshExports(instance, oldExports)) {
    realm.invalidated.add(id);
  }
}

/** A cycle only works if it is entered where a fresh load would enter it. */
async function runInLoadOrder(realm: Realm, ids: string[]): Promise<void> {
  const { isAsync } = realm.link(ids);
  if (isAsync) await 0;

  const pending = new Set(ids);
  for (const id of realm.loadOrder()) {
    if (pending.has(id)) await realm.evaluate(id);
  }
}

/** Puts the `old` instances back in place of the `added` ones. */
async function restore(
  { instances, unfinished }: Realm,
  { old, added }: { old: ReadonlyMap<string, Instance>; added: string[] },
): Promise<void> {
  const dropped = added.flatMap((id) => instances.get(id) ?? []);
  for (const id of added) instances.delete(id);
  for (const [id, instance] of old) {
    instances.set(id, instance);
    unfinished.add(id);
  }
  await Promise.allSettled(dropped.map((instance) => instance.dispose()));
}

/** Points the modules that stay at the new exports, through re-exports too. */
function rebindImporters(realm: Realm, replaced: ReadonlySet<string>): void {
  const importers = importersIn(realm);
  const outdated = new Set<Instance>();
  const sources = new Set(replaced);
  for (const id of sources) {
    for (const importer of importers.get(id) ?? []) {
      if (replaced.has(importer.id)) continue;
      outdated.add(importer);
      if (!reexports(importer, id)) continue;
      importer.namespace = undefined;
      sources.add(importer.id);
    }
  }

  const bindings = new Bindings(realm);
  for (const instance of outdated) bindings.bind(instance);
}

function reexports({ definition }: Instance, id: string): boolean {
  const { stars = [], exports = [] } = definition;
  return stars.includes(id) ||
    exports.some(([, origin]) =>
      typeof origin !== "number" && origin[0] === id
    );
}

/** Calls the importers that accept an update, unless they ran again themselves. */
function notifyImporters(
  realm: Realm,
  { stale, acceptedByImporter }: UpdatePlan,
): void {
  const isNew = (id: string | undefined): id is string =>
    acceptedByImporter.has(id!) && realm.instances.get(id!)!.hasRun;
  for (const { id, hot } of [...realm.instances.values()]) {
    if (stale.has(id)) continue;
    for (const { ids, callback } of hot.onImportUpdate) {
      if (!ids.some(isNew)) continue;
      const namespaces = ids.map((imported) =>
        isNew(imported) ? realm.namespaceOf(imported) : undefined
      );
      callAndReport(callback, namespaces);
    }
  }
}

/** Reports what `callback` throws, so that later callbacks are still called. */
function callAndReport<Value>(
  callback: (value: Value) => unknown,
  value: Value,
): void {
  try {
    callback(value);
  } catch (error) {
    reportError(error);
  }
}
