// Darkroom has no file of its own to read in these, and no library.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { it } from "node:test";
import { describeInBrowser } from "../../support/browser.ts";
import { installCopy } from "../../support/copy.ts";
import { expectHotUpdate, hotApp } from "../../support/hot_copy.ts";
import { BUN, DENO, run } from "../../support/programs.ts";
import { serve } from "../../support/server.ts";
import { folder, IS_DENO, ROOT } from "../../support/site.ts";

describeInBrowser("hot updates", (visit) => {
  async function asRemoteModule() {
    await using registry = serve((request) =>
      new Response(readFileSync(join(ROOT, new URL(request.url).pathname)), {
        headers: { "content-type": "application/typescript" },
      })
    );
    using root = folder(hotApp(`${registry.origin}/mod.ts`));
    await using tab = await visit("about:blank", "");
    const permissions = [
      "--allow-read=.",
      "--allow-net",
      "--allow-env=PORT",
      "--allow-import",
    ];
    await expectHotUpdate(tab.page, root, [
      DENO,
      "run",
      ...permissions,
      "hot.js",
    ], {
      DENO_DIR: root.path("cache"),
    });
  }

  async function inExecutable() {
    using root = folder(hotApp("@darkroom/darkroom"));
    installCopy(root);
    await run([BUN, "build", "--compile", "hot.js", "--outfile", "app"], {
      cwd: root.dir,
    });
    root.write({ "node_modules": null });
    await using tab = await visit("about:blank", "");
    await expectHotUpdate(tab.page, root, [root.path("app")]);
  }

  if (IS_DENO) it("work from a remote module", asRemoteModule);
  else it("work from a compiled executable", inExecutable);
});
