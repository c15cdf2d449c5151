import type { Evaluable } from "../modules/evaluate.ts";
import {
  createMeta,
  nameDefault,
  readonlyBinding,
} from "../modules/helpers.ts";
import type { Getter } from "../modules/namespace.ts";
import { createHotContext, HotState } from "./context.ts";
import type { Definition } from "./page.ts";
import type { Realm } from "./realm.ts";

/** One evaluation of one version of a module. */
export class Instance implements Evaluable {
  readonly id: string;
  readonly definition: Definition;
  readonly realm: Realm;
  readonly hot: HotState = new HotState();
  readonly body: Evaluable["body"];
  readonly isAsync: boolean | undefined;
  /** Whether an earlier version has been linked in this page. */
  readonly isReplacement: boolean;
  /** The getters of its own exports. */
  getters: Getter[] = [];
  /**
   * Gives the module the getters of its imports. Called again when one is
   * replaced.
   */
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
    const start = definition.create(...externals);
    this.body = start({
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
    // Runs up to the first `yield`, which calls `link` and none of the module's code.
    this.body.next();
  }

  /** Whether its code has run to its end. */
  get hasRun(): boolean {
    return this.root !== undefined && !this.order && !this.failure;
  }

  /** Calls the callbacks that it gave to `import.meta.hot.dispose`, once. */
  async dispose(): Promise<void> {
    for (const callback of this.hot.onDispose.splice(0)) {
      await callback(this.realm.dataOf(this.id));
    }
  }
}
