// `import.meta.hot`, and what a module has said through it.
import type { Instance } from "./instance.ts";
import type { RefreshFunctions } from "./refresh.ts";
import { refreshFunctions } from "./refresh.ts";

type Callback<Value> = (value: Value) => unknown;

/** What one version of a module has asked for. */
export class HotWishes {
  /** Present if it accepts its own updates. */
  onOwnUpdate: Callback<object>[] | undefined;
  /** Each callback takes the namespaces of `ids`, as far as those are new. */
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
  const { id, realm, wishes } = instance;
  const { listeners } = wishes;

  function accept(
    imports?: string | string[] | Callback<object>,
    callback?: Callback<never>,
  ): void {
    const call = (value: unknown) => callback?.(value as never);
    if (typeof imports === "string") {
      const ids = [idOfImport(instance, imports)];
      wishes.onImportUpdate.push({ ids, callback: ([only]) => call(only) });
    } else if (Array.isArray(imports)) {
      const ids = imports.map((each) => idOfImport(instance, each));
      wishes.onImportUpdate.push({ ids, callback: call });
    } else (wishes.onOwnUpdate ??= []).push(imports ?? (() => {}));
  }

  return {
    data: realm.dataOf(id),
    accept,
    acceptExports(names: string | string[], callback?: Callback<object>) {
      const { exports = [], stars } = instance.definition;
      const isListed = (name: string) => [names].flat().includes(name);
      if (!stars && exports.every(([name]) => isListed(name))) accept(callback);
    },
    dispose: (callback: Callback<object>) =>
      void wishes.onDispose.push(callback),
    prune: (callback: Callback<object>) => void wishes.onPrune.push(callback),
    invalidate(message?: string) {
      // In its first run there is no update to pass on.
      if (!instance.isReplacement && !instance.hasRun) return;
      if (message) console.debug(`Darkroom: ${id}: ${message}`);
      realm.invalidated.add(id);
      realm.page.requestUpdate?.();
    },
    on(event: string, listener: Callback<object>) {
      listeners.set(event, (listeners.get(event) ?? new Set()).add(listener));
    },
    off(event: string, listener: Callback<object>) {
      listeners.get(event)?.delete(listener);
    },
    // Libraries call these. No plugin listens, and Vite ignores the second too.
    send() {},
    decline() {},
    /** Stands for what it imports, but for modules that take their own updates. */
    imports: (): object[] =>
      instance.definition.requests.flatMap((each) =>
        realm.instances.get(each) ?? []
      )
        .filter(({ wishes }) => !wishes.onOwnUpdate),
    refresh: (): RefreshFunctions => refreshFunctions(instance),
  };
}

/** The module that `specifier` names among the imports of `instance`. */
function idOfImport(
  { id, definition }: Instance,
  specifier: string,
): string | undefined {
  const { specifiers = {} } = definition;
  if (Object.hasOwn(specifiers, specifier)) return specifiers[specifier];

  // The import may be spelled with an extension and this without, or the reverse.
  const stemOf = (path: string, base = "/") =>
    new URL(path, new URL(base, "file:")).pathname
      .replace(/(?:\/index)?(?:\.\w+)?$/, "");
  const found = Object.values(specifiers)
    .find((each) =>
      !/\.(?:s?css|sass)$/.test(each) && stemOf(each) === stemOf(specifier, id)
    );
  if (found === undefined) {
    console.warn(
      `Darkroom: ${id} accepts "${specifier}" but does not import it`,
    );
  }
  return found;
}
