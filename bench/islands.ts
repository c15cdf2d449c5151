import { join } from "node:path";
import { folder, ROOT } from "../tests/support/site.ts";
import {
  COLLECTING_RUNTIMES,
  program,
  report,
  resultOf,
  RUNTIMES,
} from "./support.ts";

const ROWS = Array.from({ length: 33 }, (_, n) => (
  { id: n, title: `Print number ${n}`, price: 20 + n }
));

/** A site whose island is a list of 100 elements, and a copy of that to import. */
function siteFor(framework: string) {
  const table = `import { jsx, jsxs } from "${framework}/jsx-runtime";
    const ROWS = ${JSON.stringify(ROWS)};
    const Row = ({ id, title, price }) => jsxs("li", { className: "row", children: [
      jsx("a", { href: "/print/" + id, children: title }),
      jsx("b", { children: price }),
    ] });
    export default function Table({ rows = ROWS, first = 1 }) {
      const children = rows.map((row) => jsx(Row, { ...row }, row.id));
      return jsx("ol", { className: "prints", start: first, children });
    }`;
  return folder({
    "package.json": '{ "type": "module" }',
    "node_modules": { linkTo: join(ROOT, "node_modules") },
    "bare.js": table,
    "assets/table.css": ".row { display: flex }",
    "assets/islands/Table.js": `import "../table.css";\n${table}`,
  });
}

export async function islands(): Promise<void> {
  console.log("An island of 100 elements, beside a bare renderToString");
  const cases = {
    "one prop": { first: 3 },
    "its rows as props": { rows: ROWS },
  };
  for (const framework of ["react", "preact"]) {
    using root = siteFor(framework);
    for (const [name, runtime] of Object.entries(RUNTIMES)) {
      for (const [title, props] of Object.entries(cases)) {
        const { bare: base, island } = await resultOf([
          ...runtime,
          program("island.ts"),
          ...[root.dir, framework, JSON.stringify(props)],
        ]);
        report(`${framework} on ${name}, ${title}: bare`, base, { unit: "µs" });
        report("  island()", island, { unit: "µs", base, bar: ["≤", 1.2] });
      }
    }
  }

  console.log("Edits of that island under dev, each rendered");
  for (const [name, runtime] of Object.entries(COLLECTING_RUNTIMES)) {
    using root = siteFor("react");
    const { samples, time } = await resultOf(
      [...runtime, program("island_edits.ts"), root.dir],
    );
    report(`From the save to the new HTML, on ${name}`, time);
    for (const count of Object.keys(samples)) {
      const { live, resident } = samples[count];
      report(`  live after ${count}`, live, { unit: "MB" });
      report(`  resident after ${count}`, resident, { unit: "MB" });
    }
  }
}
