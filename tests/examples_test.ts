import assert from "node:assert/strict";
import { join } from "node:path";
import { it } from "node:test";
import { Darkroom } from "../mod.ts";
import { describeInBrowser } from "./support/browser.ts";
import { BUN, DENO, run, start, THIS_RUNTIME } from "./support/programs.ts";
import { freePort } from "./support/server.ts";
import { eventually, folder, IS_DENO, quietly, ROOT } from "./support/site.ts";

const APPS = {
  async react({ page, style, requests }) {
    await page.waitForSelector(".btn-primary");
    assert.equal(
      await style(".btn-primary", "background-color"),
      "rgb(179, 38, 30)",
    );
    assert.ok(!requests.some((url) => url.includes("timer")));
    await page.click("text=Open the timer");
    await page.click("text=60 seconds");
    await page.waitForSelector("text=75 seconds");
  },
  async stimulus({ page, evaluate }) {
    await page.click("button");
    assert.equal(await page.textContent("button"), "1");
    await evaluate("globalThis.survives = true");
    await page.click("text=Chemistry");
    await page.fill("input", "5");
    assert.deepEqual([
      await page.textContent("output"),
      await evaluate("survives"),
    ], ["45", true]);
  },
  async htx({ page }) {
    await page.fill("li:first-child input", "3");
    await page.click("button");
    assert.equal(await page.textContent("li:last-child"), "Developer");
    assert.equal(await page.inputValue("li:last-child input"), "3");
  },
};

async function instanceOf(name, more) {
  const { options } = await import(`../examples/${name}/options.ts`);
  const darkroom = new Darkroom(join(ROOT, "examples", name, "assets"), {
    ...options,
    ...more,
  });
  await quietly(() => darkroom.processOrThrow());
  assert.deepEqual(darkroom.warnings, []);
  return darkroom;
}

describeInBrowser("the example apps", (visit) => {
  for (const [name, use] of Object.entries(APPS)) {
    it(`${name} works in development and from a dump`, async () => {
      using out = folder();
      await using dev = await instanceOf(name, { dev: true });
      await using built = await instanceOf(name, { minify: true });
      await built.dump(out.dir);
      for (const darkroom of [dev, await Darkroom.load(out.dir)]) {
        await using tab = await visit(darkroom.handler);
        await use(tab);
        assert.deepEqual(tab.problems, []);
      }
    });
  }

  it("react is within 5% of the size that Rolldown gives it alone", async () => {
    const { build } = await import("rolldown");
    const { output } = await build({
      input: join(ROOT, "examples/react/assets/main.tsx"),
      write: false,
      transform: { define: { "process.env.NODE_ENV": '"production"' } },
      output: { minify: true },
    });
    using out = folder();
    await using darkroom = await instanceOf("react", { minify: true });
    await darkroom.dump(out.dir);
    const ours = out.list().filter((name) =>
      name.endsWith(".js")
    ).map(out.read).join("").length;
    const theirs = output.map(({ code }) => code).join("").length;
    assert.ok(ours < theirs * 1.05, `${ours} against ${theirs}`);
  });
});

const SERVERS = IS_DENO
  ? [
    [DENO, "run", "--allow-read", "--allow-net", "examples/deno_serve.ts"],
    [DENO, "serve", "--allow-read", "--port", "PORT", "examples/hono.ts"],
  ]
  : ["bun_serve", "bun_routes", "hono", "elysia"].map((
    name,
  ) => [BUN, `examples/${name}.ts`]);

describeInBrowser("the example with islands", (visit) => {
  const cwd = join(ROOT, "examples/islands");
  for (const isDumped of [false, true]) {
    it(`works ${isDumped ? "from a dump" : "in development"}`, async () => {
      using out = folder();
      const build = ["build", "assets", "--islands", "islands", "--minify"];
      if (isDumped) {
        await run(
          [...THIS_RUNTIME, "../../cli.ts", ...build, "--out", out.dir],
          { cwd },
        );
      }
      const port = await freePort();
      await using _server = start(
        IS_DENO
          ? [
            DENO,
            "serve",
            "-A",
            "--config",
            join(ROOT, "deno.json"),
            "--port",
            String(port),
            "server.ts",
          ]
          : [BUN, "--no-install", "server.ts"],
        { cwd, env: { PORT: port, ASSET_DUMP: isDumped ? out.dir : "" } },
      );
      const origin = `http://127.0.0.1:${port}`;
      const first = await eventually(() => fetch(origin).catch(() => {}));
      assert.match(await first.text(), /Order for €55/);

      await using tab = await visit(origin);
      await tab.until("!document.querySelector('[data-hydrate]')");
      await tab.page.click("text=€55");
      await tab.page.click("text=€35");
      await tab.until("document.querySelector('output').textContent === '€90'");
      assert.equal(
        await tab.style("[aria-pressed=true]", "background-color"),
        "rgb(179, 38, 30)",
      );
      assert.deepEqual(tab.problems, []);
    });
  }
});

describeInBrowser("the example site", (visit) => {
  for (const command of SERVERS) {
    it(`is served by ${command.at(-1)}`, async () => {
      const port = await freePort();
      const env = { PORT: port, DENO_SERVE_ADDRESS: `tcp:127.0.0.1:${port}` };
      await using _server = start(
        command.map((word) => word.replace(/^PORT$/, port)),
        { env },
      );
      const origin = `http://127.0.0.1:${port}`;
      const first = await eventually(() => fetch(origin).catch(() => {}));
      assert.equal(first.status, 200, await first.text());
      await using tab = await visit(origin);
      assert.equal(await tab.style("h1", "color"), "rgb(243, 236, 231)");
      assert.deepEqual(tab.problems, []);
    });
  }

  it("is dumped by the build script", async () => {
    using out = folder();
    await run([...THIS_RUNTIME, "examples/build.ts", out.dir]);
    await using tab = await visit((await Darkroom.load(out.dir)).handler);
    await tab.page.fill("input", "2");
    assert.equal(await tab.style("figure img", "filter"), "brightness(2)");
    assert.deepEqual(
      [await tab.page.locator("svg.lamp").count(), tab.problems],
      [1, []],
    );
  });
});
