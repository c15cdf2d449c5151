// The global state that a page's entries and its client share. Either may load first.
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
  /**
   * Takes the namespaces of its `externals`, and returns the module's generator
   * function.
   */
  create(...externals: object[]): (context: object) => Evaluable["body"];
}

/** What a page holds for one instance of Darkroom. */
export interface HotPage {
  /** The modules and entry setups that patches have brought, by id. */
  readonly definitions: Map<string, Definition>;
  readonly setups: Map<string, EntrySetup>;
  /**
   * Module entries share the realm `""`. A classic script has one under its own
   * id.
   */
  readonly realms: Map<string, Realm>;
  /** Asks the client to update every realm. Absent if the page has no client. */
  requestUpdate?: () => void;
  requestReload?: () => void;
  /** Called by each patch, with its contents. */
  receive(definitions: Definition[], setups: EntrySetup[]): void;
}

/**
 * The page's state for the instance of Darkroom that `key` names, made on first
 * use.
 */
export function hotPage(key: string): HotPage {
  const globals = Object(globalThis);
  globals[Symbol.for(key)] ??= createHotPage();
  return globals[Symbol.for(key)];
}

function createHotPage(): HotPage {
  const page: HotPage = {
    definitions: new Map(),
    setups: new Map(),
    realms: new Map(),
    receive(definitions, setups) {
      // Tells the `PatchLoader` that the script was not blocked.
      document.currentScript!.dataset.hasRun = "";
      for (const definition of definitions) {
        page.definitions.set(definition.id, definition);
      }
      for (const setup of setups) page.setups.set(setup.id, setup);
    },
  };
  return page;
}
