// Links and runs the app's modules where islands are rendered. This alone is not
// for browsers: it is written into the server's bundle.
import { ForeignModule, type PackageEntry } from "../hot/foreign.ts";
import type { Getter } from "../modules/namespace.ts";
import type { Definition, HotPage } from "../hot/page.ts";
import { Realm } from "../hot/realm.ts";
import { runAtOnce } from "../hot/start.ts";

/** What the app's modules are linked with. */
interface ServerSurroundings {
  /** What `import.meta.url` starts from, if any module reads it. */
  readonly base?: string;
  /** The format of each module that the host has, by id. */
  readonly formats: Readonly<Record<string, PackageEntry["format"]>>;
}

/** A realm that has no page, and so takes no updates. */
class ServerRealm extends Realm {
  override get spreadsData(): boolean {
    return true;
  }

  /** A render cannot wait, so it never settles. */
  override import(): Promise<never> {
    return new Promise(() => {});
  }

  override importUrl(): Promise<never> {
    return this.import();
  }
}

/** A package's module, whose `jsx` is read for every element of a render. */
class ServerPackage extends ForeignModule {
  /** A function for each name is optimized; one for all names is not. */
  override getter(name: string, importer: string): Getter {
    if (name === "default") return super.getter(name, importer);
    const read = `return () => module.exports[${JSON.stringify(name)}];`;
    return new Function("module", read)(this);
  }
}

/** Gives a function that runs the module with an id, and gives its namespace. */
export function linkOnServer(
  definitions: readonly Definition[],
  { base, formats }: ServerSurroundings,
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
