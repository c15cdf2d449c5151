// Keeps the state of React's and Preact's components, through their libraries.
import type { RefreshLibraries } from "../../src/browser_code/protocol.ts";
import type { Instance } from "./instance.ts";

/** Takes a component with a summary of its hooks, and later nothing, as it renders. */
type Signer = (type?: unknown, ...signature: unknown[]) => unknown;

/** What compiled components call: `$RefreshReg$` and `$RefreshSig$`. */
export type RefreshFunctions = [
  register: (type: unknown, name: string) => void,
  createSigner: () => Signer,
];

/** What the library of one framework does. */
export interface Refresher {
  /** Says that `type` is the latest version of the component `id`. */
  register(type: unknown, id: string): void;
  createSigner(): Signer;
  isComponent(value: unknown): boolean;
  /** Renders the components that have a new version. */
  flush(): void;
}

interface ReactRefresh {
  injectIntoGlobalHook(scope: object): void;
  register: Refresher["register"];
  createSignatureFunctionForTransform(): Signer;
  isLikelyComponentType: Refresher["isComponent"];
  performReactRefresh(): void;
}

interface PrefreshCore {
  register: Refresher["register"];
  sign(...signature: unknown[]): string;
}

/** The properties of a component that its framework reads, and no importer. */
const FRAMEWORK_KEY =
  /^(?:_.*|type|render|compare|displayName|defaultProps|propTypes|contextType)$/;

/** Starts `libraries`. `load` runs a module, and gives its namespace. */
export function createRefreshers(
  { react, preact }: RefreshLibraries,
  load: (id: string) => object,
): Refresher[] {
  const refreshers: Refresher[] = [];
  if (react) refreshers.push(reactRefresher(load(react[0]) as ReactRefresh));
  if (preact) {
    load(preact[0]);
    refreshers.push(preactRefresher(load(preact[1]) as Refresher));
  }
  return refreshers;
}

/** The functions for the components of `instance`. */
export function refreshFunctions(instance: Instance): RefreshFunctions {
  const { id, wishes, realm: { refreshers } } = instance;

  function register(type: unknown, name: string): void {
    wishes.hasComponents ||= refreshers.length > 0;
    for (const each of refreshers) each.register(type, `${id} ${name}`);
  }
  function createSigner(): Signer {
    const signers = refreshers.map((each) => each.createSigner());
    return (type, ...signature) => {
      for (const sign of signers) sign(type, ...signature);
      return type;
    };
  }
  return [register, createSigner];
}

/**
 * Has the exported components of `instance` take the place of those `before`.
 * `false` if anything else that it exports has changed, which importers must see.
 */
export function refreshExports(instance: Instance, before: object): boolean {
  const { id, realm } = instance;
  const earlier = new Map(Object.entries(before));
  let isAbsorbed = true;

  for (const [name, value] of Object.entries(realm.namespaceOf(id))) {
    const old = earlier.get(name);
    const able = realm.refreshers.filter((each) => each.isComponent(value));
    isAbsorbed &&= earlier.delete(name) &&
      (Object.is(value, old) || able.length > 0 && haveSameStatics(old, value));
    // The compiler does not know a component that a function of the app's made.
    for (const refresher of old && old !== value ? able : []) {
      refresher.register(old, `${id} export ${name}`);
      refresher.register(value, `${id} export ${name}`);
    }
  }
  return isAbsorbed && earlier.size === 0;
}

/** Only an importer that runs again sees a new `Card.Header`. */
function haveSameStatics(a: unknown, b: unknown): boolean {
  const [one, other] = [Object(a), Object(b)];
  return Object.keys({ ...one, ...other }).every((key) =>
    FRAMEWORK_KEY.test(key) || Object.is(one[key], other[key])
  );
}

function reactRefresher(library: ReactRefresh): Refresher {
  library.injectIntoGlobalHook(globalThis);
  return {
    register: library.register,
    createSigner: library.createSignatureFunctionForTransform,
    isComponent: library.isLikelyComponentType,
    flush: library.performReactRefresh,
  };
}

function preactRefresher(
  utils: Pick<Refresher, "isComponent" | "flush">,
): Refresher {
  const scope = Object(globalThis);
  const core: PrefreshCore = scope.__PREFRESH__;
  // It looks like a component, but a provider that took it over would stay mute.
  const isContext = (value: unknown) => Object(value).Provider === value;
  return {
    register: (type, id) => isContext(type) || core.register(type, id),
    createSigner() {
      let status = "begin";
      let first: unknown;
      return (type, key, forceReset, getHooks) => {
        first ??= type;
        status = core.sign(type ?? first, key, forceReset, getHooks, status);
      };
    },
    isComponent: (value) => !isContext(value) && utils.isComponent(value),
    flush() {
      // Each classic script has a Preact of its own, and they share this name.
      scope.__PREFRESH__ = core;
      utils.flush();
    },
  };
}
