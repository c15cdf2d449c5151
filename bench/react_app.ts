import * as fs from "node:fs";
import { join } from "node:path";
import { range } from "../tests/support/random.ts";
import { folder, installed, ROOT } from "../tests/support/site.ts";

const CHILDREN = 4;

function component(n: number, components: number): Record<string, string> {
  const children = range(CHILDREN).map((index) => n * CHILDREN + index + 1)
    .filter((child) => child < components);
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
export function reactApp(components: number) {
  const root = folder();
  const template = join(ROOT, "node_modules/create-vite/template-react-ts");
  fs.cpSync(template, root.dir, { recursive: true });
  // A link for each package, so that caches in `node_modules` go with the app.
  const packages = fs.readdirSync(join(ROOT, "node_modules"))
    .filter((name) => !name.startsWith("."))
    .map((name) => [`node_modules/${name}`, installed(name)]);
  root.write({
    ...Object.fromEntries(packages),
    "src/App.tsx": `import { Card0 } from "./components/Card0";
export default function App() {
  return <Card0 title="Card 0" />;
}
`,
    ...Object.assign(
      {},
      ...range(components).map((n) => component(n, components)),
    ),
  });
  return root;
}
