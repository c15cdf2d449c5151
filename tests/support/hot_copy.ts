import assert from "node:assert/strict";
import { start } from "./programs.ts";
import { freePort } from "./server.ts";

/** An app that needs no library, and all the code that Darkroom has for browsers. */
export function hotApp(specifier) {
  return {
    "hot.js": `
      import { Darkroom } from "${specifier}";
      const darkroom = new Darkroom("hot", { dev: true, onError() {} });
      await darkroom.process();
      const address = { hostname: "127.0.0.1", port: Number(process.env.PORT) };
      if ("Bun" in globalThis) Bun.serve({ ...address, fetch: darkroom.handler });
      else Deno.serve(address, darkroom.handler);
      console.log("is up");`,
    "hot/index.html": '<body><script type="module" src="main.js"></script>',
    "hot/main.js":
      `import { Component } from "/htx/htx.js"; import { Template } from "./a.htx";
      new Component(Template).mount()`,
    "hot/a.htx": "<h1>one</h1>",
  };
}

/** Starts that app in `root` with `command`, and has `page` take an edit and an error. */
export async function expectHotUpdate(page, root, command, env = {}) {
  const port = await freePort();
  await using server = start(command, {
    cwd: root.dir,
    env: { ...env, PORT: port },
  });
  await server.printed(/is up/);
  await page.goto(`http://127.0.0.1:${port}/`);
  const heading = await page.waitForSelector("h1:text('one')");

  root.write({ "hot/a.htx": "<h1>two</h1>" });
  await page.waitForSelector("h1:text('two')");
  assert.equal(await heading.textContent(), "two");
  root.write({ "hot/a.htx": "<h1>${missing}</h1>" });
  await page.waitForSelector(
    "darkroom-overlay h1:text('missing is not defined')",
  );

  await page.goto("about:blank");
  root.write({ "hot/a.htx": "<h1>one</h1>" });
}
