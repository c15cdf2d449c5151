// Whole apps that use Tailwind, run with no option.
import assert from "node:assert/strict";
import { join } from "node:path";
import { it } from "node:test";
import { Darkroom } from "../mod.ts";
import { describeInBrowser } from "./support/browser.ts";
import {
  BUN,
  DENO,
  MODULE,
  run,
  start,
  THIS_RUNTIME,
} from "./support/programs.ts";
import { freePort } from "./support/server.ts";
import { copyOf, eventually, IS_DENO, ROOT } from "./support/site.ts";

const CLI = [...THIS_RUNTIME, join(ROOT, "cli.ts")];
const NODE_MODULES = { node_modules: { linkTo: join(ROOT, "node_modules") } };

function build(root, loadPath) {
  return run([...CLI, "build", loadPath, "--out", "dist", "--minify"], {
    cwd: root.dir,
  });
}

function edit(root, file, before, after) {
  root.write({ [file]: root.read(file).replace(before, after) });
}

/** Checks rows of a selector, a property and its computed value. */
async function assertStyles(tab, expected) {
  const actual = expected.map(async (
    [selector, property],
  ) => [selector, property, await tab.style(selector, property)]);
  assert.deepEqual(await Promise.all(actual), expected);
}

describeInBrowser("the Hono app with Tailwind", (visit) => {
  function example() {
    const root = copyOf("examples/hono_tailwind", NODE_MODULES);
    edit(root, "server.tsx", "../../mod.ts", MODULE);
    return root;
  }

  async function use(root, env) {
    const port = await freePort();
    await using server = start(
      IS_DENO
        ? [DENO, "serve", "-A", "--port", String(port), "server.tsx"]
        : [BUN, "--no-install", "server.tsx"],
      { cwd: root.dir, env: { ...env, PORT: port } },
    );
    const origin = `http://127.0.0.1:${port}`;
    await eventually(() =>
      fetch(origin).then(
        (r) => r.text(),
        () => assert.equal(server.result.code, undefined, server.result.stderr),
      )
    );

    await using tab = await visit(origin);
    const { page } = tab;
    // No asset names a class, so these come from the server's templates.
    await assertStyles(tab, [
      ["button", "background-color", "rgb(255, 90, 60)"],
      ["[aria-current=true] > span", "backdrop-filter", "brightness(1)"],
      ["label:has(:checked)", "color", "rgb(243, 236, 231)"],
      ["h1", "font-size", "60px"],
    ]);
    await page.setViewportSize({ width: 360, height: 800 });
    await assertStyles(tab, [["h1", "font-size", "36px"]]);
    assert.equal(await tab.evaluate("document.body.scrollWidth"), 360);

    const times = () => page.locator("nav a").allTextContents();
    await page.fill("[name=seconds]", "8");
    await page.click("label:has([value='1'])");
    await page.click("button");
    await page.waitForURL(/seconds=8&/);
    assert.deepEqual(await times(), ["2s", "4s", "8s", "16s", "32s"]);
    await page.click("text=16s");
    await page.waitForURL(/seconds=16&/);
    assert.deepEqual(await times(), ["4s", "8s", "16s", "32s", "64s"]);

    // Leaving a page cuts its event stream.
    const problems = tab.problems.filter((each) => !each.endsWith("/events"));
    assert.deepEqual(problems, []);
    assert.doesNotMatch(server.result.stderr, /Darkroom: /);
  }

  it("works in development", async () => {
    using root = example();
    await use(root);
  });

  it("works from a dump, without its sources", async () => {
    using root = example();
    await build(root, "assets");
    root.write({ assets: null });
    await use(root, { ASSET_DUMP: "dist" });
  });
});

const SHADCN_STYLE = {
  "src/index.css": `
    @import "tailwindcss";
    @import "tw-animate-css";

    @custom-variant dark (&:is(.dark *));

    @theme inline {
      --color-background: var(--background);
      --color-primary: var(--primary);
      --color-border: var(--border);
      --radius-md: calc(var(--radius) - 2px);
    }

    :root {
      --radius: 0.75rem;
      --background: rgb(250 245 240);
      --primary: rgb(180 40 30);
      --border: rgb(200 190 180);
    }

    .dark {
      --background: rgb(20 16 15);
      --primary: rgb(255 90 60);
    }

    @layer base {
      * { @apply border-border; }
      body { @apply bg-background; }
    }`,
  "src/lib/utils.ts": `
    import { type ClassValue, clsx } from "clsx";
    import { twMerge } from "tailwind-merge";

    export const cn = (...classes: ClassValue[]) => twMerge(clsx(classes));`,
  "src/components/ui/button.tsx": `
    import { cva, type VariantProps } from "class-variance-authority";
    import type { ComponentProps } from "react";
    import { cn } from "@/lib/utils";

    const looks = cva("flex rounded-md px-4 [&_svg]:size-4", {
      variants: { tone: { solid: "bg-primary dark:px-6", quiet: "border" } },
      defaultVariants: { tone: "solid" },
    });

    type Props = ComponentProps<"button"> & VariantProps<typeof looks>;

    export function Button({ tone, className, ...rest }: Props) {
      return <button className={cn(looks({ tone }), className)} {...rest} />;
    }`,
  "src/components/ui/dialog.tsx": `
    import { Dialog as Radix } from "radix-ui";
    import type { ReactNode } from "react";
    import { Button } from "@/components/ui/button";
    import { cn } from "@/lib/utils";

    export function Dialog(props: { title: string; children: ReactNode }) {
      return (
        <Radix.Root>
          <Radix.Trigger asChild>{props.children}</Radix.Trigger>
          <Radix.Portal>
            <Radix.Content
              aria-describedby={undefined}
              className={cn(
                "fixed inset-8 bg-background p-6",
                "data-[state=open]:animate-in data-[state=open]:fade-in-25",
                "data-[state=closed]:animate-out data-[state=closed]:fade-out-50",
              )}
            >
              <Radix.Title>{props.title}</Radix.Title>
              <Radix.Close asChild>
                <Button id="close" tone="quiet" className="px-2">Close</Button>
              </Radix.Close>
            </Radix.Content>
          </Radix.Portal>
        </Radix.Root>
      );
    }`,
  "src/App.tsx": `
    import { Aperture } from "lucide-react";
    import { Button } from "@/components/ui/button";
    import { Dialog } from "@/components/ui/dialog";

    export default function App() {
      return (
        <Dialog title="Exposure">
          <Button id="open"><Aperture /> Open</Button>
        </Dialog>
      );
    }`,
};

describeInBrowser("a React app in the style of shadcn/ui", (visit) => {
  function app() {
    const template = "node_modules/create-vite/template-react-ts";
    const root = copyOf(template, NODE_MODULES);
    root.write(SHADCN_STYLE);
    edit(
      root,
      "tsconfig.app.json",
      '"compilerOptions": {',
      '$& "paths": { "@/*": ["./src/*"] },',
    );
    return root;
  }

  /** Clicks, and gives the opacities between which the dialog then fades. */
  async function fadeAfterClick({ evaluate, page, until }, selector) {
    await evaluate(() => {
      globalThis.fade = undefined;
      // Held still, as on a busy machine it could end before it is seen.
      const held = new CSSStyleSheet();
      held.replaceSync("* { animation-play-state: paused !important }");
      document.adoptedStyleSheets = [held];
      addEventListener("animationstart", ({ target }) => {
        const [{ effect }] = target.getAnimations();
        const from = getComputedStyle(target).opacity;
        // Reversed, it stands at its end.
        effect.updateTiming({ direction: "reverse" });
        globalThis.fade = [from, getComputedStyle(target).opacity];
        document.adoptedStyleSheets = [];
      }, { once: true });
    });
    await page.click(selector);
    return await until("fade");
  }

  async function use(tab) {
    await tab.page.waitForSelector("#open");
    await assertStyles(tab, [
      ["body", "background-color", "rgb(250, 245, 240)"],
      ["#open", "background-color", "rgb(180, 40, 30)"],
      ["#open", "border-radius", "10px"],
      ["#open", "padding-left", "16px"],
      ["#open .lucide-aperture", "width", "16px"],
    ]);
    await tab.evaluate("document.documentElement.classList.add('dark')");
    await assertStyles(tab, [
      ["body", "background-color", "rgb(20, 16, 15)"],
      ["#open", "background-color", "rgb(255, 90, 60)"],
      ["#open", "padding-left", "24px"],
    ]);

    assert.deepEqual(await fadeAfterClick(tab, "#open"), ["0.25", "1"]);
    await assertStyles(tab, [
      ["[role=dialog]", "position", "fixed"],
      ["#close", "border-top", "1px solid rgb(200, 190, 180)"],
      // The button's own padding would win, had it not been merged away.
      ["#close", "padding-left", "8px"],
    ]);
    assert.deepEqual(await fadeAfterClick(tab, "#close"), ["1", "0.5"]);
    await tab.page.waitForSelector("[role=dialog]", { state: "detached" });
  }

  it("is served, and shows a new class in a dialog that stays open", async () => {
    using root = app();
    await using server = start([...CLI, "serve", ".", "--port", "0"], {
      cwd: root.dir,
    });
    const [, origin] = await server.printed(/Serving +(\S+)\/\n/);
    await using tab = await visit(origin);
    await use(tab);

    await tab.page.click("#open");
    const dialog = await tab.page.waitForSelector("[role=dialog]");
    edit(root, "src/components/ui/dialog.tsx", " p-6", " p-11");
    await eventually(() =>
      dialog.evaluate((element) => getComputedStyle(element).padding === "44px")
    );
    assert.equal(await dialog.getAttribute("data-state"), "open");

    assert.deepEqual(tab.problems, []);
    assert.equal(server.result.stderr.replace(/Building.*\n/g, ""), "");
  });

  it("is built, and works from the dump", async () => {
    using root = app();
    await build(root, ".");
    await using tab = await visit(
      (await Darkroom.load(root.path("dist"))).handler,
    );
    await use(tab);
    assert.deepEqual(tab.problems, []);
  });
});
