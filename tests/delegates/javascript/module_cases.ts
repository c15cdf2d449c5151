// Programs whose log must be the same bundled and not. `main.js` is the entry.
// `log` records values; `attempt` records a value, or the name of an error.
import { random, range } from "../../support/random.ts";

export const WRITTEN = {
  "every import and export form": {
    "main.js":
      `import d, * as ns from "./a.js"; import e, { b, c as as, "x y" as s, default as f, from } from "./a.js";
      import {} from "./a.js"; import * as all from "./re.js";
      log(d, e, f, b, as, s, from, Object.keys(ns), Object.keys(all), all.ns === ns, all["☃"], all.viaImport);`,
    "a.js":
      `export var [b, { c = 2, ...rest }] = [1, {}], from = 3; const s = 4; export { s as "x y", s as if };
      export async function* g() {} export class K {} export default 5`,
    "re.js":
      `export * from "./a.js"; export * as ns from "./a.js"; export { "x y" as "☃", default } from "./a.js";
      import { b } from "./a.js"; export { b as viaImport };`,
  },
  "names of default exports": {
    "main.js": range(9).map((n) =>
      `import d${n} from "./${n}.js"; log(d${n}.name);`
    ).join(""),
    "0.js": "export default function () {}\n(log)(0)",
    "1.js": "export default class {}\n[1].map((n) => log(n))",
    "2.js": "export default () => {}",
    "3.js": "export default (function () {});",
    "4.js": "export default async function* () {}",
    "5.js": "export default class { static name = 'own' }",
    "6.js": "export default function named() {}",
    "7.js": "export default (0, function () {})",
    "8.js": "export default class { static { log(this.name) } }",
  },
  "live, read-only bindings": {
    "main.js":
      `import d, { n, bump, self } from "./a.js"; import e from "./b.js";
      log(n, d); bump(); log(n, d, { n }, e, self(), self\`\`, self?.(), (self)());
      for (const f of [() => n = 1, () => n++, () => --n, () => n += log("rhs"), () => [n] = [1], () => ({ n } = {}), () => ({ a: n = 1 } = {}),
        () => [...n] = [], () => (n) = 1, () => n ||= 1, () => n &&= 1, () => { for (n of [1]); }, () => { for (n in { a: 1 }); }]) attempt(f);
      log(n)`,
    "a.js":
      "export let n = 0; export default n; export function bump() { n++ } export function self() { return typeof this }",
    "b.js": "export default function f() {} f = 2",
  },
  "shadowing": {
    "main.js": `log(x); import { x, K, o } from "./a.js";
      log(((x) => x)(1), (({ x }) => x)({ x: 2 }), ((a = x) => { var x = 3; return [a, x] })(), (function x() { return typeof x })());
      log((() => { { var x = 4 } return x })(), (() => { { let x } return x })(), (async (x) => x).length, (x => x)(5));
      try { throw 6 } catch (x) { log(x) } for (const x of [7]) log(x); switch (x) { case 0: let x }
      x: for (;;) { log({ x: 8 }.x, { x }.x, { [x]: 1 }, o.x, o?.x, \`\${x}\`); break x }
      log(class x { static y = typeof x }.y, class { static x = x; x() {} }.x, new K().v, new K, new o.K().v, typeof x);
      { log(typeof x); function x() {} } const $dr = 1, $dr$ = 2, $drdefault = 3; log($dr, $dr$, $drdefault);`,
    "a.js":
      "export const x = 'imported'; export class K { v = 9 } export const o = { x: 0, K }",
  },
  "cycles, hoisting and the dead zone": {
    "main.js":
      `import "./a.js"; export let l = 1; export var v = 2; export function f() { return "hoisted" }
      export class C {} export default function () { return "default" } log("main")`,
    "a.js":
      `import d, { l, v, f, C } from "./main.js"; import * as ns from "./main.js"; import self from "./a.js";
      for (const read of [() => l, () => typeof l, () => v, f, () => C, d, () => d.name, () => self, () => ns.l, () => "l" in ns,
        () => Object.keys(ns), () => Reflect.ownKeys(ns).length]) attempt(read);
      export default 1`,
  },
  "the scope of a module": {
    "main.js":
      `import "./a.js"; log(this, typeof arguments, typeof other, (function () { return this })(), typeof modules, typeof define);
      attempt(() => arguments); attempt(() => undeclared = 1); var own; log("own" in globalThis, (function () { return arguments.length })(1))`,
    "a.js":
      "var other = 1; const Object = 1, Symbol = 2; export default function () {}",
  },
  "namespace objects": {
    "main.js": `import * as ns from "./a.js"; import * as again from "./a.js";
      log(ns === again, Reflect.ownKeys(ns).map(String), Object.getPrototypeOf(ns), Object.isExtensible(ns), Object.isSealed(ns), Object.isFrozen(ns),
        Object.getOwnPropertyDescriptor(ns, "b"), Object.getOwnPropertyDescriptor(ns, Symbol.toStringTag), ns.__proto__, ns.toString, { ...ns });
      for (const f of [() => ns.b = 1, () => ns.z = 1, () => delete ns.b, () => delete ns.z, () => Object.freeze(ns), () => Reflect.setPrototypeOf(ns, null),
        () => Reflect.setPrototypeOf(ns, {}), () => Reflect.defineProperty(ns, "b", { value: 2 }), () => Reflect.defineProperty(ns, "b", { value: 3 }),
        () => Reflect.defineProperty(ns, "b", { writable: false }), () => Reflect.defineProperty(ns, "z", {}), () => Reflect.defineProperty(ns, "b", {})]) attempt(f)`,
    "a.js": "export let b = 2, a = 1, Z, $, __proto__ = 3; export default 0",
  },
  "export * and ambiguity": {
    "main.js":
      'import * as ns from "./all.js"; import { same } from "./all.js"; log({ ...ns }, same)',
    "all.js":
      'export * from "./a.js"; export * from "./b.js"; export * from "./all.js"; export const own = "all"',
    "a.js":
      'export const clash = 1, own = 1, same = 1; export default 1; export * from "./b.js"',
    "b.js":
      'export const clash = 2, onlyB = 2; export { same } from "./a.js"; export * from "./all.js"',
  },
  "top-level await": {
    "main.js":
      'import "./slow.js"; import "./quick.js"; import { v } from "./after.js"; log("main", v, await 1)',
    "slow.js":
      'log("slow"); await new Promise((r) => setTimeout(r, 5)); export const v = 1; log("slow done")',
    "quick.js":
      'log("quick"); for await (const x of [1]) log("quick", x); Promise.resolve().then(() => log("tick"))',
    "after.js": 'export { v } from "./slow.js"; log("after")',
  },
  "errors": {
    "main.js":
      `for (const load of [() => import("./a.js"), () => import("./a.js"), () => import("./b.js"), () => import("./c.js")])
      await load().catch((error) => log(error));`,
    "a.js": 'log("a"); throw "from a"',
    "b.js": 'import "./a.js"; log("b")',
    "c.js": 'import "./d.js"; log("c")',
    "d.js": 'await 0; throw "from d"',
  },
  "an error at the top": {
    "main.js": 'import "./a.js"; log("main")',
    "a.js": 'await 0; log("a"); throw new RangeError("x")',
  },
  "JSON": {
    "main.js":
      `import d from "./d.json" with { type: "json" }; import * as ns from "./d.json" with { type: "json" };
      log(d, Object.keys(d), ns.default === d, (await import("./d.json", { with: { type: "json" } })).default === d)`,
    "d.json": '{"__proto__": [1, -2e3, "\\u2028</script>"], "b": {}}',
  },
  "import() and chunks": {
    "main.js":
      `import * as self from "./main.js"; export let runs = 1; log("main");
      finished = (async () => { const [a, b] = [await import("./a.js"), await import(\`./b.js\`)];
        log(a.shared === b.shared, a === await import("./a.js"), self === await import("./main.js"), await a.more(), await import("./then.js"));
        await import("./a.js?again") })()`,
    "a.js":
      'import { runs } from "./main.js"; export * as shared from "./shared.js"; log("a", runs); export const more = () => import("./shared.js")',
    "b.js": 'export * as shared from "./shared.js"; log("b")',
    "shared.js": 'log("shared"); await 0; export const s = 1',
    "then.js": 'export function then(resolve) { resolve("thenable") }',
  },
  "import.meta": {
    "main.js":
      'import { meta } from "./d/a.js"; log(meta.url.split("/").slice(-2), meta === import.meta, import.meta === import.meta, Object.getPrototypeOf(meta), new URL(meta.url).origin === location.origin)',
    "d/a.js": "export const meta = import.meta",
  },
  "statements that lack semicolons": {
    "main.js":
      `log(1)\nimport { f } from "./a.js"\n(log)(2)\nexport {}\n[3].map((n) => log(n))\nf\n(4)\nlet a = 5\nexport { a }\n\`\${log(6)}\`\nexport default f\n// end`,
    "a.js": "export const f = log",
  },
};

/** A graph with cycles, awaits and re-exports, in which each module logs what it sees. */
export function generatedCase(seed) {
  const r = random(seed);
  const names = ["main", ...range(2 + r.below(6)).map((n) => `m${n}`)];
  const waits = r.chance(0.6);
  return Object.fromEntries(names.map((name) => {
    const lines = [];
    const reads = [];
    for (const index of range(name === "main" ? 2 + r.below(3) : r.below(4))) {
      const other = r.pick(names);
      const from = `from "./${other}.js";`;
      const form = r.below(5);
      lines.push(
        [
          `import { ${other} as i${index} } ${from}`,
          `import i${index} ${from}`,
          `import * as i${index} ${from}`,
          `export * ${from}`,
          `export { ${other} as ${r.pick(["x", "y"])}${index} } ${from}`,
        ][form],
      );
      if (form < 3) {
        reads.push(
          form === 2
            ? `Reflect.ownKeys(i${index}).map(String)`
            : `typeof i${index}`,
        );
      }
    }
    const look = () =>
      `log("${name}");${
        reads.map((read) => `attempt(() => ${read});`).join("")
      }`;
    lines.push(
      look(),
      r.pick([
        `export let ${name} = 1;`,
        `export var ${name} = 1;`,
        `export function ${name}() {}`,
      ]),
      ...waits && r.chance(0.4)
        ? range(1 + r.below(3)).map(() => `await 0; ${look()}`)
        : [],
      r.chance(0.03) ? `throw new RangeError("${name}");` : "",
      r.pick([
        "export default 1;",
        "export default function () {}",
        "export default class {}",
      ]),
    );
    return [`${name}.js`, lines.join("\n")];
  }));
}
