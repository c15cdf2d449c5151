// Where the entries of a page and the client meet. Either may come first.
import type {
  EntrySetup,
  ModuleLinks,
} from "../../src/browser_code/protocol.ts";
import type { Evaluable } from "../modules/evaluate.ts";
import type { Realm } from "./realm.ts";

/** One version of a module, as an entry, a chunk or a patch brings it. */
export interface Definition extends ModuleLinks {
  readonly id: string;
  readonly version: string;
  /** Takes the namespaces of its externals, and gives its function. */
  create(...externals: object[]): (context: object) => Evaluable["body"];
}

/** What a page holds for one instance of Darkroom. */
export interface HotPage {
  /** What patches have brought, by id. */
  readonly definitions: Map<string, Definition>;
  readonly setups: Map<string, EntrySetup>;
  /** That of all module entries under `""`; a classic script's under its id. */
  readonly realms: Map<string, Realm>;
  /** Has the client bring every realm up to date, if there is a client. */
  requestUpdate?: () => void;
  requestReload?: () => void;
  /** What a patch calls. */
  receive(definitions: Definition[], setups: EntrySetup[]): void;
}

/** The page's state for the instance that `key` stands for. */
export function hotPage(key: string): HotPage {
  const page: HotPage = Object(globalThis)[Symbol.for(key)] ??= {
    definitions: new Map(),
    setups: new Map(),
    realms: new Map(),
    receive(definitions, setups) {
      document.currentScript!.dataset.hasRun = "";
      for (const each of definitions) page.definitions.set(each.id, each);
      for (const each of setups) page.setups.set(each.id, each);
    },
  } satisfies HotPage;
  return page;
}
