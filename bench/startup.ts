import { join } from "node:path";
import { MODULE, run } from "../tests/support/programs.ts";
import { folder, ROOT } from "../tests/support/site.ts";
import { compare, report, RUNTIMES, timeOf } from "./support.ts";

export async function startup(): Promise<void> {
  console.log("Start-up: the whole process");
  const importing =
    `import { Darkroom } from "${MODULE}"; globalThis.Darkroom = Darkroom;`;
  using root = folder({
    "bare.js": "",
    "import.js": importing,
    "first.js": `${importing}
      const darkroom = new Darkroom(${
      JSON.stringify(join(ROOT, "examples/site"))
    }, { entries: "index.html" });
      const response = await darkroom.handler(new Request("http://x/"));
      if (!(await response.text()).includes("<h1>")) throw new Error("No page");`,
  });
  for (const [name, runtime] of Object.entries(RUNTIMES)) {
    const time = (file: string) => () =>
      timeOf(() => run([...runtime, root.path(file)], { cwd: root.dir }));
    const times = await compare(25, {
      bare: time("bare.js"),
      imported: time("import.js"),
      first: time("first.js"),
    });
    const base = times.bare!;
    report(`An empty program on ${name}`, base);
    report("What importing Darkroom adds", times.imported! - base);
    report("Import, build the example site, first response", times.first!);
  }
}
