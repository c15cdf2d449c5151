// Links and runs the app's modules where islands are rendered. This alone is not
// for browsers: it is written into the server's bundle.
import { ForeignModule, type PackageEntry } from "../hot/foreign.ts";
import type { Getter } from "../modules/namespace.ts";
import type { Definition, HotPage } from "../hot/page.ts";
import { Realm } from "../hot/realm.ts";
import { runAtOnce } from "../hot/start.ts";

interface ServerLinkOptions {
  /** The base of `import.meta.url`, if any module reads that. */
  readonly base?: string;
  /** The format of each module that `require` provides, by id. */
  readonly formats: Readonly<Record<string, PackageEntry["format"]>>;
}

/** A realm that has no page, and so takes no updates. */
class ServerRealm extends Realm {
  override get spreadsData(): boolean {
    return true;
  }

  /** Never settles, as a synchronous render cannot wait for it. */
  override import(): Promise<never> {
    return new Promise(() => {});
  }

  override importUrl(): Promise<never> {
    return this.import();
  }
}

/** A package's module, whose `jsx` is read for every element of a render. */
class ServerPackage extends ForeignModule {
  /**
   * Compiles a getter for each name: engines optimize that, but not a shared
   * one.
   */
  override getter(name: string, importer: string): Getter {
    if (name === "default") return super.getter(name, importer);
    const read = `return () => module.exports[${JSON.stringify(name)}];`;
    return new Function("module", read)(this);
  }
}

/**
 * Returns a function that runs the module with an id, and returns its
 * namespace.
 */
export function linkOnServer(
  definitions: readonly Definition[],
  { base, formats }: ServerLinkOptions,
  require: (id: string) => unknown,
): (id: string) => object {
  const realm = new ServerRealm({} as HotPage, base);
  realm.define(definitions, base);
  for (const [id, format] of Object.entries(formats)) {
    realm.foreign.set(
      id,
      new ServerPackage({ format, load: () => require(id) }),
    );
  }

  return (id) => {
    realm.link([id]);
    runAtOnce(realm, id);
    return realm.namespaceOf(id);
  };
}
