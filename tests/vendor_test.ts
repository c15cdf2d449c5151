import assert from "node:assert/strict";
import { it } from "node:test";
import { describeInBrowser } from "./support/browser.ts";
import { MODULE, OTHER_RUNTIME, run } from "./support/programs.ts";
import { installed, site } from "./support/site.ts";

const FILES = {
  "bootstrap": installed("bootstrap/dist"),
  "icons": installed("bootstrap-icons/font"),
  "jquery": installed("jquery/dist"),
  "app.css":
    '@import "bootstrap/css/bootstrap.css";\n@import "icons/bootstrap-icons.css";',
  "app.js":
    'import "/jquery/jquery.js";\n$(() => $("button").text("jQuery " + $.fn.jquery[0]))',
  "index.html":
    `<!doctype html><link rel="stylesheet" href="app.css"><script src="app.js"></script>
    <button class="btn btn-primary"></button><i class="bi bi-camera"></i><select class="form-select"></select>`,
};

describeInBrowser("Bootstrap, its icons and jQuery, unmodified", (visit) => {
  for (const minify of [false, true]) {
    it(`render, at the same URLs on both runtimes (minify: ${minify})`, async () => {
      const options = {
        prefix: "/static",
        entries: "index.html",
        minify,
        sourceMaps: minify,
      };
      await using s = await site(FILES, options);
      s.assertClean();
      await using tab = await visit(s.darkroom.handler, "/static/");
      await tab.until(
        "document.querySelector('button').textContent === 'jQuery 4'",
      );
      assert.equal(
        await tab.style("button", "background-color"),
        "rgb(13, 110, 253)",
      );
      await tab.until(
        "[...document.fonts].some((font) => font.status === 'loaded')",
      );
      assert.deepEqual(tab.problems, []);

      s.root.write({
        "main.ts": `import { Darkroom } from "${MODULE}";
          const darkroom = new Darkroom(import.meta.dirname + "/assets", ${
          JSON.stringify(options)
        });
          await darkroom.processOrThrow();
          console.log(darkroom.assetPath("index.html"));`,
      });
      assert.equal(
        await run([...OTHER_RUNTIME, s.root.path("main.ts")]),
        `${s.url("index.html")}\n`,
      );
    });
  }
});
