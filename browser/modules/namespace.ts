/** Reads a binding, which keeps it live. */
export type Getter = () => unknown;

/** A module namespace exotic object. `members` are in the order of their names. */
export function createNamespace(members: [string, Getter][]): object {
  const getters = new Map<string | symbol, Getter>(members);
  const target = Object.create(null);
  for (const [name] of members) {
    Object.defineProperty(target, name, { writable: true, enumerable: true });
  }
  Object.defineProperty(target, Symbol.toStringTag, { value: "Module" });

  function describe(_: object, key: string | symbol) {
    const get = getters.get(key);
    return get
      ? { value: get(), writable: true, enumerable: true, configurable: false }
      : Reflect.getOwnPropertyDescriptor(target, key);
  }
  const traps: ProxyHandler<object> = {
    get: (_, key) => getters.has(key) ? getters.get(key)!() : target[key],
    set: () => false,
    ownKeys: () => [...getters.keys(), Symbol.toStringTag],
    getOwnPropertyDescriptor: describe,
    defineProperty(_, key, wanted) {
      if (!getters.has(key)) return Reflect.defineProperty(target, key, wanted);
      const actual = describe(target, key)!;
      return Object.entries(wanted).every(([field, value]) =>
        field in actual && Object.is(value, Reflect.get(actual, field))
      );
    },
  };
  // A script may have given `Object.prototype` the name of a trap.
  Object.setPrototypeOf(traps, null);
  return new Proxy(Object.preventExtensions(target), traps);
}
