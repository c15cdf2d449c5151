// Runs the new versions of modules in place of the old.
import { Bindings } from "./bindings.ts";
import type { Instance } from "./instance.ts";
import { importersIn, type Reach } from "./propagate.ts";
import type { Realm } from "./realm.ts";
import { refreshExports } from "./refresh.ts";

/** One round of an update. If a module throws, the old ones stay in place. */
export async function replaceModules(
  realm: Realm,
  reach: Reach,
): Promise<void> {
  const { instances } = realm;
  const { stale, bySelf, byImporter } = reach;
  const accepted = [...bySelf, ...byImporter];
  const old = new Map([...stale].map((id) => [id, instances.get(id)!]));
  const oldExports = new Map(
    [...old.values()]
      .filter(({ hasRun, wishes }) => hasRun && wishes.hasComponents)
      .map(({ id }) => [id, { ...realm.namespaceOf(id) }]),
  );

  let added: string[] = [];
  try {
    for (const instance of old.values()) await instance.dispose();
    // One that only an `import()` leads to runs when that is next called.
    for (const id of stale) instances.delete(id);
    await realm.loadExternals(accepted);
    added = realm.unlinked(accepted);
    await runInLoadOrder(realm, added);
  } catch (error) {
    await restore(realm, { old, added });
    throw error;
  }

  rebindImporters(realm, stale);
  // The same edit may have dropped the last import of one.
  for (const id of [...bySelf].filter((id) => instances.get(id)!.hasRun)) {
    const { onOwnUpdate } = old.get(id)!.wishes;
    for (const callback of onOwnUpdate ?? []) {
      callApart(callback, realm.namespaceOf(id));
    }
    const before = onOwnUpdate ? undefined : oldExports.get(id);
    if (before && !refreshExports(instances.get(id)!, before)) {
      realm.invalidated.add(id);
    }
  }
  tellImporters(realm, reach);
}

/** A cycle only works if it is entered where a fresh load would enter it. */
async function runInLoadOrder(realm: Realm, ids: string[]): Promise<void> {
  if (realm.link(ids).isAsync) await 0;
  const due = new Set(ids);
  for (const id of realm.loadOrder()) {
    if (due.has(id)) await realm.evaluate(id);
  }
}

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

/** The modules that stay see the new exports, through any that pass them on. */
function rebindImporters(realm: Realm, replaced: ReadonlySet<string>): void {
  const importers = importersIn(realm);
  const outdated = new Set<Instance>();
  const sources = new Set(replaced);
  for (const id of sources) {
    for (const importer of importers.get(id) ?? []) {
      if (replaced.has(importer.id)) continue;
      outdated.add(importer);
      if (!passesOn(importer, id)) continue;
      importer.namespace = undefined;
      sources.add(importer.id);
    }
  }

  const bindings = new Bindings(realm);
  for (const instance of outdated) bindings.bind(instance);
}

function passesOn({ definition }: Instance, id: string): boolean {
  const { stars = [], exports = [] } = definition;
  return stars.includes(id) ||
    exports.some(([, origin]) => Object(origin)[0] === id);
}

/** Calls the importers that accept an update, unless they have run anew. */
function tellImporters(realm: Realm, { stale, byImporter }: Reach): void {
  const isNew = (id: string | undefined): id is string =>
    byImporter.has(id!) && realm.instances.get(id!)!.hasRun;
  for (const { id, wishes } of [...realm.instances.values()]) {
    if (stale.has(id)) continue;
    for (const { ids, callback } of wishes.onImportUpdate) {
      if (!ids.some(isNew)) continue;
      callApart(
        callback,
        ids.map((each) => isNew(each) ? realm.namespaceOf(each) : undefined),
      );
    }
  }
}

/** What one callback throws keeps no other from being called. */
function callApart<Value>(
  callback: (value: Value) => unknown,
  value: Value,
): void {
  try {
    callback(value);
  } catch (error) {
    reportError(error);
  }
}
