// Fast Refresh: keeps the state of components across an update, through
// react-refresh for React and Prefresh for Preact.
import type { RefreshLibraries } from "../../src/browser_code/protocol.ts";
import type { Instance } from "./instance.ts";

/**
 * Called once with a component and the signature of its hooks, then with no
 * arguments each time that it renders.
 */
type Signer = (type?: unknown, ...signature: unknown[]) => unknown;

/** What compiled components call: `$RefreshReg$` and `$RefreshSig$`. */
export type RefreshFunctions = [
  register: (type: unknown, name: string) => void,
  createSigner: () => Signer,
];

/** The refresh library of one framework. */
export interface Refresher {
  /** Registers `type` as the latest version of the component `id`. */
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

/** Starts `libraries`. `load` runs a module, and returns its namespace. */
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

/** The `$RefreshReg$` and `$RefreshSig$` of the module `instance`. */
export function refreshFunctions(instance: Instance): RefreshFunctions {
  const { id, hot, realm: { refreshers } } = instance;

  function register(type: unknown, name: string): void {
    if (refreshers.length > 0) hot.hasComponents = true;
    for (const refresher of refreshers) {
      refresher.register(type, `${id} ${name}`);
    }
  }
  function createSigner(): Signer {
    const signers = refreshers.map((refresher) => refresher.createSigner());
    return (type, ...signature) => {
      for (const sign of signers) sign(type, ...signature);
      return type;
    };
  }
  return [register, createSigner];
}

/**
 * Registers the components that `instance` exports as new versions of those in
 * `oldExports`. Returns `false` if any other export changed, which importers
 * must then see.
 */
export function refreshExports(
  instance: Instance,
  oldExports: object,
): boolean {
  const { id, realm } = instance;
  const unmatched = new Map(Object.entries(oldExports));
  let isRefreshed = true;

  for (const [name, value] of Object.entries(realm.namespaceOf(id))) {
    const old = unmatched.get(name);
    const existed = unmatched.delete(name);
    const refreshers = realm.refreshers
      .filter((refresher) => refresher.isComponent(value));
    const isComponent = refreshers.length > 0;
    isRefreshed &&= existed &&
      (Object.is(value, old) || (isComponent && haveSameStatics(old, value)));

    // The compiler misses a component that one of the app's functions returns.
    if (!old || old === value) continue;
    for (const refresher of refreshers) {
      refresher.register(old, `${id} export ${name}`);
      refresher.register(value, `${id} export ${name}`);
    }
  }
  return isRefreshed && unmatched.size === 0;
}

/** A changed static, such as `Card.Header`, only shows if importers run again. */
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
  // A context looks like a component, but once refreshed, its provider would
  // stop notifying consumers.
  const isContext = (value: unknown) => Object(value).Provider === value;
  return {
    register(type, id) {
      if (!isContext(type)) core.register(type, id);
    },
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
      // Each classic script has a Preact of its own, and all use this global.
      scope.__PREFRESH__ = core;
      utils.flush();
    },
  };
}
