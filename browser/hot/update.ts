// Brings a realm up to date with the patches that its page has received.
import type { EntrySetup } from "../../src/browser_code/protocol.ts";
import { propagate } from "./propagate.ts";
import type { Realm } from "./realm.ts";
import { replaceModules } from "./replace.ts";

/**
 * Applies the patches received so far. Resolves to `false` if the page must
 * reload, and rejects with what a module throws.
 */
export async function updateRealm(
  realm: Realm,
  onRun: () => void,
): Promise<boolean> {
  const setups = newSetups(realm);
  for (const setup of setups) {
    if (!await prepareFor(realm, setup)) return false;
  }

  const changed = takeDefinitions(realm);
  // A script that turns into CommonJS, or back, cannot be replaced in place.
  if (changed.some((id) => realm.foreign.has(id))) return false;

  const stylesLoaded = realm.styles.applySetups(setups);
  if (changed.length > 0 || realm.invalidated.size > 0) {
    const updates = changed.map((path) => ({ type: "js-update", path }));
    onRun();
    realm.emit("vite:beforeUpdate", { type: "update", updates });
    if (!await runRounds(realm, changed)) return false;

    await prune(realm);
    realm.exposeExports();
    for (const refresher of realm.refreshers) refresher.flush();
    realm.emit("vite:afterUpdate", { type: "update", updates });
  }
  await stylesLoaded;
  return true;
}

function newSetups({ page, entries }: Realm): EntrySetup[] {
  return [...entries].flatMap(([id, { setup }]) => {
    const latest = page.setups.get(id) ?? setup;
    return latest === setup ? [] : [latest];
  });
}

/**
 * Loads the packages that the setup `next` adds. Resolves to `false` if it
 * changes exports, refresh libraries or packages that the page already has.
 */
async function prepareFor(realm: Realm, next: EntrySetup): Promise<boolean> {
  const { setup } = realm.entries.get(next.id)!;
  const isSame = (a: unknown, b: unknown) =>
    JSON.stringify(a) === JSON.stringify(b);
  // A refresh library only works if it has run before its framework.
  const keepsLibraries = Object.keys(next.refresh).length === 0 ||
    isSame(next.refresh, realm.libraries);
  const keepsPackages = next.packages
    .every((url, index) => url === (realm.packageUrls[index] ?? url));
  if (!isSame(next.exports, setup.exports)) return false;
  if (!keepsLibraries || !keepsPackages) return false;

  for (const url of next.packages.slice(realm.packageUrls.length)) {
    const { default: table } = await import(new URL(url, realm.base).href);
    if (Object.keys(table).some((id) => realm.instances.has(id))) return false;
    realm.addPackages(url, table);
  }
  return true;
}

/**
 * Copies new definitions from the page, and returns the ids that must run
 * again.
 */
function takeDefinitions(realm: Realm): string[] {
  const changed = new Set<string>();
  for (const [id, definition] of realm.page.definitions) {
    if (realm.definitions.get(id)?.version === definition.version) continue;
    realm.definitions.set(id, definition);
    changed.add(id);
  }
  if (changed.size > 0) {
    for (const id of realm.unfinished) changed.add(id);
    realm.unfinished.clear();
  }
  return [...changed].filter((id) => realm.moduleAt(id));
}

/** Each module that invalidates itself starts a further round. */
async function runRounds(realm: Realm, edited: string[]): Promise<boolean> {
  const declined = new Set<string>();
  let changed = edited;
  do {
    const invalidated = [...realm.invalidated]
      .filter((id) => realm.instances.has(id) && !declined.has(id));
    realm.invalidated.clear();
    for (const id of invalidated) declined.add(id);

    const plan = propagate(realm, { changed, invalidated, declined });
    if (!plan) return false;
    await replaceModules(realm, plan);
    changed = [];
  } while (realm.invalidated.size > 0);
  return true;
}

/** Disposes of the modules that nothing imports any more. */
async function prune(realm: Realm): Promise<void> {
  const { instances, used } = realm;
  const reached = new Set(realm.loadOrder());
  for (const id of used) if (!reached.has(id)) used.delete(id);

  for (const [id, instance] of instances) {
    if (reached.has(id)) continue;
    instances.delete(id);
    await instance.dispose();
    for (const callback of instance.hot.onPrune) {
      await callback(realm.dataOf(id));
    }
    realm.data.delete(id);
  }
}
