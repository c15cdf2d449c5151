import type { Evaluable } from "../modules/evaluate.ts";
import {
  createMeta,
  nameDefault,
  readonlyBinding,
} from "../modules/helpers.ts";
import type { Getter } from "../modules/namespace.ts";
import { createHotContext, HotWishes } from "./context.ts";
import type { Definition } from "./page.ts";
import type { Realm } from "./realm.ts";

/** One run of one version of a module. */
export class Instance implements Evaluable {
  readonly id: string;
  readonly definition: Definition;
  readonly realm: Realm;
  readonly wishes: HotWishes = new HotWishes();
  readonly body: Evaluable["body"];
  readonly isAsync: boolean | undefined;
  /** Whether an earlier version has been linked in this page. */
  readonly isReplacement: boolean;
  /** The getters of its own exports. */
  getters: Getter[] = [];
  /** Hands it the getters of its imports, at any time. */
  bind: ((getters: Getter[]) => void) | undefined;
  requests: Evaluable[] = [];
  /** Made when first needed. */
  namespace: object | undefined;
  declare root?: Evaluable;
  declare order?: number;
  declare failure?: { error: unknown };

  constructor(definition: Definition, realm: Realm) {
    this.id = definition.id;
    this.definition = definition;
    this.realm = realm;
    this.isAsync = definition.isAsync;
    this.isReplacement = realm.used.has(this.id);

    const externals = (definition.externals ?? [])
      .map((url) => realm.foreign.get(url)!.exports);
    const run = definition.create(...externals);
    this.body = run({
      link: (getters: Getter[], bind: Instance["bind"]) => {
        this.getters = getters;
        this.bind = bind;
      },
      name: nameDefault,
      readonly: readonlyBinding,
      meta: (path: string) =>
        Object.assign(createMeta(path, realm.base), {
          hot: createHotContext(this),
        }),
      changed: () => realm.exposeExports(),
      import: (id: string) => realm.import(id, this.id),
      importUrl: (url: unknown) => realm.importUrl(url, this.id),
    });
    this.body.next();
  }

  /** Whether its code has run to its end. */
  get hasRun(): boolean {
    return this.root !== undefined && !this.order && !this.failure;
  }

  /** Calls what it gave to `dispose`, once. */
  async dispose(): Promise<void> {
    for (const callback of this.wishes.onDispose.splice(0)) {
      await callback(this.realm.dataOf(this.id));
    }
  }
}
