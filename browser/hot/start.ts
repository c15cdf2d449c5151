// What the file of an entry calls under `dev`.
import type { EntrySetup } from "../../src/browser_code/protocol.ts";
import type { Evaluable } from "../modules/evaluate.ts";
import { classicBase } from "../modules/helpers.ts";
import type { PackageTable } from "./foreign.ts";
import { type Definition, hotPage } from "./page.ts";
import { Realm, type RunningEntry } from "./realm.ts";

/** What an entry's file passes to `startEntry`. */
interface EntryFile {
  /** Distinguishes this instance of Darkroom from others in the page. */
  readonly key: string;
  readonly setup: EntrySetup;
  readonly isModule: boolean;
  /** Whether the entry, or a module that it imports, has a top-level `await`. */
  readonly isAsync: boolean;
  readonly base?: string;
  readonly packages: readonly PackageTable[];
  /** The namespaces of the URLs that it imports. */
  readonly externals: Readonly<Record<string, object>>;
  readonly expose?: RunningEntry["expose"];
}

/** Links and runs an entry. Unless it `isAsync`, it has run or thrown on return. */
export function startEntry(
  definitions: Definition[],
  file: EntryFile,
): Promise<void> | void {
  const { setup, expose } = file;
  const realm = realmFor(file);
  realm.define(definitions, file.base ?? realm.base);
  for (const [index, table] of file.packages.entries()) {
    realm.addPackages(setup.packages[index]!, table);
  }
  for (const [url, namespace] of Object.entries(file.externals)) {
    realm.addExternal(url, namespace);
  }
  realm.entries.set(setup.id, { setup, expose });
  realm.startRefreshers(setup);

  try {
    realm.link([setup.id]);
  } catch (error) {
    // A patch may need a package or a URL that this file is too old to bring.
    if (realm.page.definitions.size > 0) realm.page.requestReload?.();
    throw error;
  }

  // Patches may have arrived while this file was loading.
  realm.page.requestUpdate?.();
  return file.isAsync ? runAsyncEntry(realm, file) : runAtOnce(realm, setup.id);
}

function realmFor({ key, setup, isModule, base }: EntryFile): Realm {
  const page = hotPage(key);
  const name = isModule ? "" : setup.id;
  // A classic script runs anew each time that a page loads it.
  if (!isModule || !page.realms.has(name)) {
    page.realms.set(name, new Realm(page, base ?? classicBase()));
  }
  return page.realms.get(name)!;
}

/** Runs a linked module that has no top-level `await`, and rethrows its error. */
export function runAtOnce(realm: Realm, id: string): void {
  realm.evaluate(id).catch(() => {});
  const { failure }: Evaluable = realm.moduleAt(id);
  if (failure) throw failure.error;
  realm.exposeExports();
}

async function runAsyncEntry(
  realm: Realm,
  { setup, isModule }: EntryFile,
): Promise<void> {
  // An async generator takes one microtask to suspend at its first `yield`.
  await 0;
  try {
    await realm.evaluate(setup.id);
  } catch (error) {
    if (isModule || !globalThis.reportError) throw error;
    reportError(error);
  }
  realm.exposeExports();
}
