// Checks that an island's props survive the trip to the browser as JSON.

const IDENTIFIER = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;

/** What to pass in place of an object, by the name of its class. */
const FIXES_BY_CLASS: ReadonlyMap<string, string> = new Map([
  ["Date", "Pass its toISOString() or its getTime()"],
  ["Map", "Pass Object.fromEntries() of it"],
  ["Set", "Pass Array.from() of it"],
  ["URL", "Pass its href"],
  ["Promise", "Await it first"],
]);

/** Thrown for a value in the props that JSON would drop or change. */
class Unserializable {
  /** The keys that lead to it, innermost first. */
  readonly keys: (string | number)[] = [];
  readonly what: string;
  readonly fix: string;

  constructor(what: string, fix: string) {
    this.what = what;
    this.fix = fix;
  }
}

/**
 * A copy of `props`, as the browser will parse it from JSON. Throws a
 * `TypeError` with the path of the first value that JSON cannot carry.
 */
export function copyProps(props: unknown, island: string): object {
  if (typeof props !== "object" || props === null || Array.isArray(props)) {
    throw new TypeError(
      `The props of the island "${island}" must be an object, such as { start: 3 }`,
    );
  }
  try {
    return copyObject(props, []);
  } catch (thrown) {
    if (!(thrown instanceof Unserializable)) throw thrown;
    const path = thrown.keys.reverse().map(writeAccess).join("");
    throw new TypeError(
      `Cannot pass props${path} to the island "${island}": JSON cannot carry ${thrown.what}\n  ${thrown.fix}`,
    );
  }
}

/** Whether `value` is a primitive that comes back from JSON unchanged. */
function isJsonPrimitive(value: unknown): boolean {
  return typeof value === "number"
    ? Number.isFinite(value) && !Object.is(value, -0)
    : typeof value === "string" || typeof value === "boolean" || value === null;
}

/** Copies deeply. `ancestors` are the objects around `value`, to detect cycles. */
function copyValue(value: unknown, ancestors: object[]): unknown {
  if (isJsonPrimitive(value)) return value;
  switch (typeof value) {
    case "object":
      return copyObject(value!, ancestors);
    case "number":
      // This is -0. JSON turns it into 0, which is harmless.
      if (value === 0) return 0;
      throw new Unserializable(String(value), "Pass null or a string");
    case "undefined":
      throw new Unserializable("undefined in an array", "Pass null");
    case "function":
      throw new Unserializable(
        "a function",
        "Define it in the component's own file",
      );
    default:
      throw new Unserializable(`a ${typeof value}`, "Pass a string");
  }
}

function copyObject(object: object, ancestors: object[]): object {
  if (ancestors.includes(object)) {
    throw new Unserializable(
      "an object that holds itself",
      "Pass an id in its place",
    );
  }
  const isArray = Array.isArray(object);
  if (!isArray) checkPlain(object);

  ancestors.push(object);
  // Declared out here, so that an error can say which key it is under.
  let key: string | number = 0;
  try {
    if (isArray) {
      const items = [];
      for (; key < object.length; key++) {
        items.push(copyValue(object[key], ancestors));
      }
      return items;
    }
    // Unlike assigning, spreading keeps a key "__proto__" as data.
    const copy: Record<string, unknown> = { ...object };
    for (key in copy) {
      const value = copy[key];
      if (value === undefined) delete copy[key];
      else if (!isJsonPrimitive(value)) copy[key] = copyValue(value, ancestors);
    }
    return copy;
  } catch (thrown) {
    if (thrown instanceof Unserializable) thrown.keys.push(key);
    throw thrown;
  } finally {
    ancestors.pop();
  }
}

function checkPlain(object: object): void {
  const prototype = Object.getPrototypeOf(object);
  // The rows of some database drivers have an empty object as their prototype.
  const isPlain = prototype === Object.prototype || prototype === null ||
    Object.getPrototypeOf(prototype) === null;
  if ("$$typeof" in object && typeof object.$$typeof === "symbol") {
    throw new Unserializable(
      "an element",
      "Pass its data, and render it in the island",
    );
  }
  if (isPlain) return;
  const name = prototype.constructor?.name || "a class";
  throw new Unserializable(
    `an instance of ${name}`,
    FIXES_BY_CLASS.get(name) ??
      "Pass a plain object with the fields that it needs",
  );
}

/** A key as code would access it: `.name`, `["a b"]` or `[0]`. */
function writeAccess(key: string | number): string {
  return typeof key === "string" && IDENTIFIER.test(key)
    ? `.${key}`
    : `[${JSON.stringify(key)}]`;
}
