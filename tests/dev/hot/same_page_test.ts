// The oracle is a fresh load of the same page.
import assert from "node:assert/strict";
import process from "node:process";
import { it } from "node:test";
import { setTimeout } from "node:timers/promises";
import { describeInBrowser } from "../../support/browser.ts";
import { random, range } from "../../support/random.ts";
import { eventually, npmPackage } from "../../support/site.ts";
import { openSite } from "./support.ts";

/** The last two once found a cycle entered wrongly, and links out of order. */
const SEEDS = new Set([...range(Number(process.env.HOT_SEEDS ?? 4)), 18, 24]);
const ROUNDS = 6;
const ENTRIES = ["a", "b"];
const INNER = range(6).map((n) => `m${n}`);
const SHEETS = range(4).map((n) => `s${n}`);
const PACKAGES = range(3).map((n) => `p${n}`);
const PROPERTIES = ["top", "left", "right"];

/**
 * Each module shows, for as long as it is in use, a sum over what it imports. So
 * that it may accept its own update, it says when its value changed nonetheless.
 */
function write(name, m) {
  if (m.fault === "syntax") return "export const = 1";
  const sum = m.imports.map((each) =>
    isBack(name, each) ? `${each}.fixed()` : `${each}.value`
  );
  return `
    ${
    m.imports.map((each) => `import * as ${each} from "./${each}.js";`).join(
      "\n",
    )
  }
    ${m.packages.map((each) => `import { ${each} } from "${each}";`).join("\n")}
    ${m.sheets.map((each) => `import "./${each}.css";`).join("\n")}
    ${m.waits ? "await new Promise((resolve) => setTimeout(resolve, 3));" : ""}
    ${m.fault === "throw" ? 'throw new Error("broken");' : ""}
    export function fixed() { return 1 }
    export const value = ${
    [m.own, ...sum, ...m.packages.map((each) => `${each}()`)].join(" + ")
  };
    const shown = document.body.appendChild(document.createElement("output"));
    shown.append("${name} ${m.label} " + value);
    ${
    m.lazy
      ? `import("./${m.lazy}.js").then(() => shown.append(" and ${m.lazy}"));`
      : ""
  }
    import.meta.hot.dispose(() => shown.remove());
    ${
    m.accepts
      ? "import.meta.hot.accept((next) => next.value !== value && import.meta.hot.invalidate());"
      : ""
  }`
    .replace(ENTRIES.includes(name) ? /\(next\) => .*\(\)/ : /^$/, "");
}

/** An import that may close a cycle only reads what is hoisted. */
function isBack(name, imported) {
  return !ENTRIES.includes(name) && imported <= name;
}

function generate(seed) {
  const r = random(seed);
  const some = (
    items,
    most,
  ) => [...new Set(r.times(most, () => r.pick(items)))];
  const later = (name) => INNER.filter((each) => !isBack(name, each));
  /** A cycle is of two modules, of which the later is only reached through the earlier. */
  const importsOf = (name) =>
    name === "m5"
      ? some(["m4"], 1)
      : some(later(name).filter((e) => e !== "m5" || name === "m4"), 3);
  const EDITS = {
    own: () => r.below(100),
    label: () => r.below(100),
    imports: importsOf,
    sheets: (name) => name === "lazy" ? some(["l0", "l1"], 2) : some(SHEETS, 2),
    packages: () => some(PACKAGES, 1),
    lazy: (name) => name !== "lazy" && r.chance(0.3) && "lazy",
    waits: () => r.chance(0.2),
    accepts: (name) => ENTRIES.includes(name) || r.chance(0.4),
  };
  const names = [...ENTRIES, ...INNER, "lazy"];
  const choose = (name, field) =>
    name === "lazy" && field === "imports" ? [] : EDITS[field](name);
  const modules = Object.fromEntries(names.map((name) => [
    name,
    Object.fromEntries(
      Object.keys(EDITS).map((field) => [field, choose(name, field)]),
    ),
  ]));
  const sheet = () =>
    `p { ${
      some(PROPERTIES, 3).map((p) => `${p}: ${r.below(50)}px`).join(";")
    } }`;
  const fileOf = (name) => ({ [`${name}.js`]: write(name, modules[name]) });

  const files = Object.assign(
    {},
    ...names.map(fileOf),
    ...[...SHEETS, "l0", "l1"].map((name) => ({ [`${name}.css`]: sheet() })),
    ...PACKAGES.map((name, n) =>
      npmPackage(name, { type: "module" }, {
        "index.js":
          `import { once } from "base"; export const ${name} = () => once + ${n}`,
      })
    ),
    npmPackage("base", {}, {
      "index.js":
        "exports.once = globalThis.bases = (globalThis.bases ?? 0) + 1",
    }),
  );

  /** Saves that leave the site sound: an edit, or a fault and its mending, or an undo. */
  function nextSaves() {
    if (r.chance(0.2)) {
      return [{ [`${r.pick([...SHEETS, "l0", "l1"])}.css`]: sheet() }];
    }
    const name = r.pick(names);
    const before = fileOf(name);
    const field = r.pick(Object.keys(EDITS));
    const edited = { ...modules[name], [field]: choose(name, field) };
    if (r.chance(0.15)) {
      return [{ [`${name}.js`]: write(name, edited) }, before];
    }

    modules[name] = edited;
    const fault = r.chance(0.25) && r.pick(["syntax", "throw"]);
    return [
      ...fault ? [{ [`${name}.js`]: write(name, { ...edited, fault }) }] : [],
      fileOf(name),
    ];
  }
  return { files, nextSaves, pause: () => r.pick([0, 5, 60, 120]) };
}

const STATE = `JSON.stringify([
  [...document.querySelectorAll("output")].map((each) => each.textContent).sort(),
  ${
  JSON.stringify(PROPERTIES)
}.map((name) => getComputedStyle(document.querySelector("p"))[name]),
  document.styleSheets.length,
  document.querySelector("darkroom-overlay")?.shadowRoot.textContent,
])`;

describeInBrowser("after any edits, a page", (visit) => {
  for (const seed of SEEDS) {
    it(`equals a fresh load of it, and has not reloaded (seed ${seed})`, async () => {
      const { files, nextSaves, pause } = generate(seed);
      await using page = await openSite(visit, files, {
        load: ENTRIES.map((name) => `${name}.js`),
        // Without a package, our closures would link it; both ways are tried.
        javascript: seed % 2 ? "bundle" : "auto",
        entries: ENTRIES.map((name) => `${name}.js`),
      });
      const fresh = await page.tab.context.newPage();
      await page.tab.until(
        "['a', 'b'].every((n) => document.body.innerText.includes(n + ' '))",
      );

      for (const round of range(ROUNDS)) {
        for (const save of range(4).flatMap(nextSaves)) {
          page.s.write(save);
          await setTimeout(pause());
        }
        await page.built();
        await fresh.goto(page.tab.origin);
        await setTimeout(100);

        let states;
        await eventually(async () => {
          states = [
            await page.tab.evaluate(STATE),
            await fresh.evaluate(STATE),
          ];
          return states[0] === states[1];
        }).catch(() =>
          assert.equal(
            states[0],
            states[1],
            `round ${round}: ${states.join("\n")}`,
          )
        );
        assert.match(states[1], /"a \d+ \d+.*"b \d+ \d+/);
        await fresh.goto("about:blank");
      }
      assert.equal(await page.hasReloaded(), false);
    });
  }
});
