// Components, islands and globs, at their usual number and at ten times that.
import { Darkroom } from "../mod.ts";
import { range } from "../tests/support/random.ts";
import { serve } from "../tests/support/server.ts";
import { folder, installed } from "../tests/support/site.ts";
import { launch } from "./hot/chromium.ts";
import { openPage } from "./hot/page.ts";
import { reactApp } from "./react_app.ts";
import {
  COLLECTING_RUNTIMES,
  compare,
  program,
  report,
  resultOf,
} from "./support.ts";

interface Case {
  readonly usual: number;
  readonly options: object;
  /** A glob to write the tags for. */
  readonly tags?: string;
  write(size: number): ReturnType<typeof folder>;
}

const LINEAR: ["≤", number] = ["≤", 10];

function numbered(size: number, file: (n: number) => [string, string]) {
  return Object.fromEntries(range(size).map(file));
}

/** `main.js`, and `size` scripts in a hundred folders below `parts/`. */
function scripts(size: number, main: string, statement: string) {
  return folder({
    "main.js": main,
    ...numbered(
      size,
      (n) => [`parts/${n % 100}/${n}.js`, `${statement}(${n});`],
    ),
  });
}

/** Different islands. The last of them to be mounted writes "done". */
function islands(size: number) {
  const island = (n: number) =>
    `import { useEffect, useState } from "react";
    export default function Counter() {
      const [count, setCount] = useState(${n});
      useEffect(() => {
        globalThis.mounted = (globalThis.mounted ?? 0) + 1;
        if (globalThis.mounted === ${size}) document.querySelector("h1").append("done");
      }, []);
      return <button onClick={() => setCount(count + 1)}>{count}</button>;
    }`;
  return folder({
    "node_modules/react": installed("react"),
    "node_modules/react-dom": installed("react-dom"),
    ...numbered(size, (n) => [`islands/Counter${n}.jsx`, island(n)]),
  });
}

const CASES: Record<string, Case> = {
  "components": { usual: 1000, options: { minify: true }, write: reactApp },
  "components under dev": {
    usual: 1000,
    options: { dev: true },
    write: reactApp,
  },
  "islands": { usual: 100, options: { islands: "islands" }, write: islands },
  "files in import.meta.glob": {
    usual: 1000,
    options: { entries: "main.js" },
    write: (size) =>
      scripts(
        size,
        'log(import.meta.glob("./parts/**/*.js"));',
        "export default ",
      ),
  },
  "files in require_tree": {
    usual: 1000,
    options: { entries: "main.js", sprockets: true },
    write: (size) => scripts(size, "//= require_tree ./parts", "log"),
  },
  "files in a glob of tags": {
    usual: 1000,
    options: {},
    tags: "parts/**/*.js",
    write: (size) => scripts(size, "", "log"),
  },
};

export async function growth(): Promise<void> {
  console.log("Ten times the usual number; linear is a ratio of 10 or less");
  for (const [what, { usual, options, tags, write }] of Object.entries(CASES)) {
    using small = write(usual);
    using large = write(usual * 10);

    for (const [name, runtime] of Object.entries(COLLECTING_RUNTIMES)) {
      const measure = ({ dir }: { dir: string }) =>
        resultOf(
          [
            ...runtime,
            program("growth.ts"),
            dir,
            JSON.stringify(options),
            tags ?? "",
          ],
        );
      const base = await measure(small);
      const { time, memory } = await measure(large);
      report(`${usual * 10} ${what} on ${name}`, time, {
        base: base.time,
        bar: LINEAR,
      });
      report("  live memory added", memory, {
        unit: "MB",
        base: base.memory,
        bar: LINEAR,
      });
    }
  }

  const base = await timeToMount(100);
  report("1000 islands mounted in Chromium", await timeToMount(1000), {
    base,
    bar: LINEAR,
  });
}

/** From asking for a page of `size` islands until all are live, with no cache. */
async function timeToMount(size: number): Promise<number> {
  using root = islands(size);
  await using darkroom = new Darkroom(root.dir, { islands: "islands" });
  await darkroom.processOrThrow();

  const html = range(size)
    .map((n) => darkroom.island(`islands/Counter${n}.jsx`)).join("");
  const headers = { "content-type": "text/html" };
  await using server = serve(async (request: Request) =>
    await darkroom.respond(request) ??
      new Response(`<!doctype html><h1></h1>${html}`, { headers })
  );

  await using browser = await launch();
  const { time } = await compare(3, {
    async time() {
      await using page = await openPage(browser, {
        selector: "h1",
        text: "done",
      });
      const start = Date.now();
      await page.send("Page.navigate", { url: server.origin });
      return await page.reached() - start;
    },
  });
  return time!;
}
