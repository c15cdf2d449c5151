// What one signal does to a server while a page holds the event stream open.
import assert from "node:assert/strict";
import process from "node:process";
import { it } from "node:test";
import { describeInBrowser } from "../support/browser.ts";
import { DENO, MODULE, RUNTIMES, start } from "../support/programs.ts";
import { freePort } from "../support/server.ts";
import { eventually, folder } from "../support/site.ts";

const DENO_RUN = [DENO, "run", "--no-prompt", "--allow-read", "--allow-net"];
const DENO_SERVE = [
  DENO,
  "serve",
  "--no-prompt",
  "--allow-read",
  "--host=127.0.0.1",
  "--port=PORT",
];

const LISTEN = `
  const address = { hostname: "127.0.0.1", port: PORT };
  const server = globalThis.Deno?.serve(address, fetch) ?? Bun.serve({ ...address, fetch });`;
// Long enough for the page to connect again.
const CLEAN_UP = `async () => {
  console.log("signalled");
  await new Promise((resolve) => setTimeout(resolve, 700));
  await (server.shutdown?.() ?? server.stop());
  console.log("cleaned up");
}`;
// As the package signal-exit does.
const RAISE_AGAIN = `process.on("SIGINT", function listener() {
  if (process.listenerCount("SIGINT") > 1) return;
  process.off("SIGINT", listener);
  process.kill(process.pid, "SIGINT");
});`;

describeInBrowser("a server with a page open", (visit) => {
  /** Starts a server that ends in `code`, and opens a page for `use`. */
  async function withOpenPage(command, code, use) {
    const port = await freePort();
    using root = folder({
      "assets/index.html": "<title>old</title>",
      "main.ts": `
        import { Darkroom } from "${MODULE}";
        const fetch = new Darkroom("assets", { dev: true }).handler;
        ${code.replace("PORT", port)}`,
    });
    await using program = start(
      [...command.map((word) => word.replace("PORT", port)), "main.ts"],
      { cwd: root.dir },
    );
    await program.printed(/watching/);
    const origin = `http://127.0.0.1:${port}`;
    await eventually(() => fetch(origin).then((r) => r.text(), () => {}));
    await using tab = await visit(origin);

    // An edit also shows whether the watchers let the process end after an event.
    async function retitle(title) {
      root.write({ "assets/index.html": `<title>${title}</title>` });
      await tab.until(`document.title === "${title}"`);
    }
    await retitle("new");
    await tab.page.waitForTimeout(300);
    return await use(program, retitle);
  }

  /** The exit code or the fatal signal, and what was printed after `signal`. */
  function outcomeOf(command, code, signal = "SIGINT") {
    return withOpenPage(command, code, async ({ pid, result }) => {
      const { length } = result.stdout;
      // Deno's `child.kill` closes the pipes, and reports the signal as fatal.
      process.kill(pid, signal);
      await eventually(() => result.code !== undefined, "The server ends");
      return [result.code, result.stdout.slice(length)];
    });
  }

  for (const signal of ["SIGINT", "SIGTERM"]) {
    it(`ends on one ${signal} under deno serve`, async () => {
      const code = "export default { fetch };";
      assert.deepEqual(await outcomeOf(DENO_SERVE, code, signal), [0, ""]);
    });
  }

  it("still dies of SIGINT under deno run, if only SIGTERM is handled", async () => {
    const code = `${LISTEN} Deno.addSignalListener("SIGTERM", () => {});`;
    assert.deepEqual(await outcomeOf(DENO_RUN, code), ["SIGINT", ""]);
  });

  it("lets a listener of Deno.addSignalListener finish", async () => {
    const code = `${LISTEN} Deno.addSignalListener("SIGINT", ${CLEAN_UP});`;
    assert.deepEqual(await outcomeOf(DENO_RUN, code), [
      0,
      "signalled\ncleaned up\n",
    ]);
  });

  for (
    const [name, command] of Object.entries({
      deno: DENO_RUN,
      bun: RUNTIMES.bun,
    })
  ) {
    it(`still dies of SIGINT on ${name}`, async () => {
      assert.deepEqual(await outcomeOf(command, LISTEN), ["SIGINT", ""]);
    });

    for (const method of ["on", "once"]) {
      it(`lets a listener of process.${method} finish on ${name}`, async () => {
        const code = `${LISTEN} process.${method}("SIGINT", ${CLEAN_UP});`;
        assert.deepEqual(await outcomeOf(command, code), [
          0,
          "signalled\ncleaned up\n",
        ]);
      });
    }

    it(`lets a library raise the signal again on ${name}`, async () => {
      const flags = name === "deno" ? ["--allow-run"] : [];
      assert.deepEqual(
        await outcomeOf([...command, ...flags], LISTEN + RAISE_AGAIN),
        ["SIGINT", ""],
      );
    });
  }

  it("keeps the page up to date if the app lives on after the signal", async () => {
    const code =
      `${LISTEN} process.on("SIGINT", () => console.log("ignored"));`;
    await withOpenPage(RUNTIMES.bun, code, async (program, retitle) => {
      process.kill(program.pid, "SIGINT");
      await program.printed(/ignored/);
      await retitle("newer");
    });
  });
});
