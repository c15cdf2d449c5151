// `import.meta.hot`, and the callbacks that a module registers with it.
import type { Instance } from "./instance.ts";
import { type RefreshFunctions, refreshFunctions } from "./refresh.ts";

type Callback<Value> = (value: Value) => unknown;

const STYLESHEET_ID = /\.(?:s?css|sass)$/;
const INDEX_OR_EXTENSION = /(?:\/index)?(?:\.\w+)?$/;

/** What one version of a module has registered through `import.meta.hot`. */
export class HotState {
  /** Present if it accepts its own updates. */
  onOwnUpdate: Callback<object>[] | undefined;
  /**
   * Each callback gets the namespaces of `ids`, with `undefined` for unchanged
   * ones.
   */
  readonly onImportUpdate: {
    readonly ids: readonly (string | undefined)[];
    readonly callback: Callback<(object | undefined)[]>;
  }[] = [];
  readonly onDispose: Callback<object>[] = [];
  readonly onPrune: Callback<object>[] = [];
  readonly listeners = new Map<string, Set<Callback<object>>>();
  /** Whether it has registered a component of React or Preact. */
  hasComponents = false;
}

/** The `import.meta.hot` of `instance`. */
export function createHotContext(instance: Instance): object {
  const { id, realm, hot } = instance;
  const { listeners } = hot;

  function accept(
    imports?: string | string[] | Callback<object>,
    callback?: Callback<never>,
  ): void {
    const call = (value: unknown) => callback?.(value as never);
    if (typeof imports === "string") {
      const ids = [idOfImport(instance, imports)];
      hot.onImportUpdate.push({ ids, callback: ([only]) => call(only) });
    } else if (Array.isArray(imports)) {
      const ids = imports.map((specifier) => idOfImport(instance, specifier));
      hot.onImportUpdate.push({ ids, callback: call });
    } else {
      hot.onOwnUpdate ??= [];
      hot.onOwnUpdate.push(imports ?? (() => {}));
    }
  }

  return {
    data: realm.dataOf(id),
    accept,
    acceptExports(names: string | string[], callback?: Callback<object>) {
      const { exports = [], stars } = instance.definition;
      const isListed = (name: string) => [names].flat().includes(name);
      if (!stars && exports.every(([name]) => isListed(name))) accept(callback);
    },
    dispose(callback: Callback<object>) {
      hot.onDispose.push(callback);
    },
    prune(callback: Callback<object>) {
      hot.onPrune.push(callback);
    },
    invalidate(message?: string) {
      // In its first run there is no update to pass on.
      if (!instance.isReplacement && !instance.hasRun) return;
      if (message) console.debug(`Darkroom: ${id}: ${message}`);
      realm.invalidated.add(id);
      realm.page.requestUpdate?.();
    },
    on(event: string, listener: Callback<object>) {
      if (!listeners.has(event)) listeners.set(event, new Set());
      listeners.get(event)!.add(listener);
    },
    off(event: string, listener: Callback<object>) {
      listeners.get(event)?.delete(listener);
    },
    // Libraries call these. No plugin listens, and Vite ignores `decline` too.
    send() {},
    decline() {},
    /**
     * The instances that it imports, except those that accept their own
     * updates. They serve as tokens: another object means that the import ran
     * again.
     */
    imports: (): object[] =>
      instance.definition.requests
        .flatMap((request) => realm.instances.get(request) ?? [])
        .filter((imported) => !imported.hot.onOwnUpdate),
    refresh: (): RefreshFunctions => refreshFunctions(instance),
  };
}

/** The id of the module that `specifier` names among the imports of `instance`. */
function idOfImport(
  { id, definition }: Instance,
  specifier: string,
): string | undefined {
  const { specifiers = {} } = definition;
  if (Object.hasOwn(specifiers, specifier)) return specifiers[specifier];

  // The import may be spelled with an extension and this without, or the reverse.
  const found = Object.values(specifiers).find((imported) =>
    !STYLESHEET_ID.test(imported) && stemOf(imported) === stemOf(specifier, id)
  );
  if (found === undefined) {
    console.warn(
      `Darkroom: ${id} accepts "${specifier}" but does not import it`,
    );
  }
  return found;
}

/** Resolves `path`, and drops its ending: `/a.js` and `/a/index.js` give `/a`. */
function stemOf(path: string, base = "/"): string {
  const { pathname } = new URL(path, new URL(base, "file:"));
  return pathname.replace(INDEX_OR_EXTENSION, "");
}
