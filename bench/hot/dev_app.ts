// The React app, served by a tool and open in a tab, and what is timed on it.
import { setTimeout } from "node:timers/promises";
import { reactApp } from "../react_app.ts";
import { addTailwind } from "../tailwind_app.ts";
import type { Browser } from "./chromium.ts";
import { openPage } from "./page.ts";
import type { Goal } from "./probe.ts";
import { startServer, type Tool } from "./servers.ts";

export interface AppOptions {
  components: number;
  /** Whether the component that is edited imports an icon of lucide-react. */
  icon?: boolean;
  /** Whether the components have Tailwind's classes too. */
  tailwind?: boolean;
}

export type DevApp = Awaited<ReturnType<typeof openApp>>;

/**
 * Starts `tool` on a new copy of the app, so with no cache, and waits for the
 * first render; bind it with `await using`. Times are in milliseconds.
 */
export async function openApp(
  browser: Browser,
  tool: Tool,
  { components, icon, tailwind }: AppOptions,
) {
  await using cleanUp = new AsyncDisposableStack();
  const root = cleanUp.use(reactApp(components));
  if (tailwind) addTailwind(root, components);
  const leaf = `src/components/Card${components - 1}`;
  const card = `.card-${components - 1}`;
  const plain = root.read(`${leaf}.tsx`);
  const code = icon ? withIcon(plain) : plain;
  const css = root.read(`${leaf}.css`);
  root.write({
    [`${leaf}.tsx`]: code,
    // Bun has no `public` folder, and fails on a link into it.
    "index.html": root.read("index.html")
      .replace("/favicon.svg", "/public/favicon.svg"),
  });

  // React commits the whole tree at once, so one leaf stands for all.
  const page = cleanUp.use(await openPage(browser, { selector: card }));
  const startedAt = Date.now();
  const server = cleanUp.use(startServer(tool, root.dir));
  const url = await server.url();
  await page.send("Page.navigate", { url });
  const startTime = await timeSince(startedAt);

  async function timeSince(start: number): Promise<number> {
    try {
      return await page.reached() - start;
    } catch (cause) {
      const { stdout, stderr } = server.result;
      throw new Error(`${tool} did not render:\n${stdout}${stderr}`, { cause });
    }
  }

  const button = `document.querySelector("${card} > button")`;
  let edits = 0;

  /** The time from the write to the goal, and whether the counter kept its state. */
  async function edit(files: object, goal: Goal, pause: number) {
    await page.evaluate(`${button}.click()`);
    const clicked = await page.evaluate(`${button}.textContent`);
    await page.expect(goal);
    await setTimeout(pause);
    const savedAt = Date.now();
    root.write(files);
    const time = await timeSince(savedAt);
    const kept = await page.evaluate(`${button}.textContent`) === clicked;
    return { time, kept };
  }

  const savedClasses: string[] = [];

  /** Saves a class that no tool has met. Of several, the highest `order` wins. */
  function saveNewClass(pause: number) {
    const order = String(++edits);
    savedClasses.push(`order-${order}`);
    const classes = `className="${savedClasses.join(" ")} `;
    return edit(
      { [`${leaf}.tsx`]: code.replace('className="', classes) },
      { selector: card, order },
      pause,
    );
  }

  return Object.assign(cleanUp.move(), {
    url,
    page,
    startTime,
    editComponent(pause = 300) {
      const text = `Edit ${++edits}`;
      return edit(
        { [`${leaf}.tsx`]: code.replace("<h2>{title}", `<h2>${text}`) },
        { selector: `${card} > h2`, text },
        pause,
      );
    },
    editStylesheet(pause = 300) {
      const order = String(++edits);
      return edit(
        { [`${leaf}.css`]: `${css}${card} { order: ${order} }\n` },
        { selector: card, order },
        pause,
      );
    },
    addClass: (pause = 300) => saveNewClass(pause),
    replaceClass(pause = 300) {
      savedClasses.pop();
      return saveNewClass(pause);
    },
    async reload(pause = 300) {
      await page.expect({ selector: card });
      await setTimeout(pause);
      const askedAt = Date.now();
      await page.reload();
      return await timeSince(askedAt);
    },
  });
}

function withIcon(code: string): string {
  return `import { Check } from "lucide-react";\n${
    code.replace("<button", "<Check />\n      <button")
  }`;
}
