import * as fs from "node:fs";
import { join } from "node:path";
import { run } from "../tests/support/programs.ts";
import { range } from "../tests/support/random.ts";
import { folder, ROOT } from "../tests/support/site.ts";
import { compare, report, RUNTIMES, timeOf } from "./support.ts";

const COMPONENTS = 1000;
const CHILDREN = 4;

function component(n: number): Record<string, string> {
  const children = range(CHILDREN).map((index) => n * CHILDREN + index + 1)
    .filter((child) => child < COMPONENTS);
  const imports = children.map((child) =>
    `import { Card${child} } from "./Card${child}";`
  );
  return {
    [`src/components/Card${n}.tsx`]: `import { useState } from "react";
${imports.join("\n")}
import "./Card${n}.css";

interface Props {
  title: string;
}

export function Card${n}({ title }: Props) {
  const [count, setCount] = useState(${n});
  return (
    <section className="card-${n}">
      <h2>{title}</h2>
      <button onClick={() => setCount(count + 1)}>Clicked {count} times</button>
      ${
      children.map((child) => `<Card${child} title="Card ${child}" />`).join(
        "\n      ",
      )
    }
    </section>
  );
}
`,
    [`src/components/Card${n}.css`]: `.card-${n} {
  padding: ${n % 17}px;
  border: 1px solid hsl(${n % 360} 60% 50%);
}

.card-${n} > button:hover {
  color: hsl(${n * 7 % 360} 80% 30%);
}
`,
  };
}

/** The `react-ts` template of create-vite, with a tree of components in it. */
export function reactApp() {
  const root = folder();
  const template = join(ROOT, "node_modules/create-vite/template-react-ts");
  fs.cpSync(template, root.dir, { recursive: true });
  root.write({
    "node_modules": { linkTo: join(ROOT, "node_modules") },
    "src/App.tsx": `import { Card0 } from "./components/Card0";
export default function App() {
  return <Card0 title="Card 0" />;
}
`,
    ...Object.assign({}, ...range(COMPONENTS).map(component)),
  });
  return root;
}

export async function app(): Promise<void> {
  console.log(
    "A React app of 1,000 components, each with a stylesheet, built and written by a fresh process",
  );
  using root = reactApp();
  const vite = [join(ROOT, "node_modules/vite/bin/vite.js"), "build"];
  const darkroom = [
    join(ROOT, "cli.ts"),
    "build",
    ".",
    "--minify",
    "--out",
    "dist",
  ];
  const commands = {
    "Vite on Node": ["node", ...vite],
    "Vite on Bun": [...RUNTIMES.Bun, ...vite],
    "Darkroom on Deno": [...RUNTIMES.Deno, ...darkroom],
    "Darkroom on Bun": [...RUNTIMES.Bun, ...darkroom],
  };

  const outputs: Record<string, { bytes: number; tags: number }> = {};
  const measures = Object.entries(commands).map(([name, command]) => [
    name,
    async () => {
      fs.rmSync(root.path("dist"), { recursive: true, force: true });
      const time = await timeOf(() => run(command, { cwd: root.dir }));
      const loaded = root.list("dist")
        .filter((file) => /\.(?:js|css)$|^index\.html$/.test(file));
      outputs[name] = {
        bytes: loaded.map((file) => fs.statSync(root.path(`dist/${file}`)).size)
          .reduce((sum, size) => sum + size),
        tags: root.read("dist/index.html")
          .match(/<script|rel="(?:stylesheet|modulepreload)"/g)!.length,
      };
      return time;
    },
  ]);

  const times = await compare(9, Object.fromEntries(measures));
  const base = Math.min(times["Vite on Node"]!, times["Vite on Bun"]!);
  for (const [name, time] of Object.entries(times)) {
    report(
      name,
      time,
      name.startsWith("Darkroom") ? { base, bar: ["≤", 1] } : {},
    );
  }

  const [theirs, ours] = [
    outputs["Vite on Node"]!,
    outputs["Darkroom on Deno"]!,
  ];
  report("Vite's page, scripts and stylesheets", theirs.bytes / 1000, {
    unit: "kB",
  });
  report("Darkroom's", ours.bytes / 1000, {
    unit: "kB",
    base: theirs.bytes / 1000,
    bar: ["≤", 1.03],
  });
  report("Darkroom's tags", ours.tags, { unit: "", base: 1, bar: ["≤", 3] });
}
