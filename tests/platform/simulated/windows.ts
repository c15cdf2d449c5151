// What only Windows does: drives, backslashes, and files that are in use.
import assert from "node:assert/strict";
import * as fs from "node:fs";
import { Darkroom } from "../../../mod.ts";
import { watchFolder } from "../../../src/platform/watch.ts";
import { MODULE, run, THIS_RUNTIME } from "../../support/programs.ts";
import { eventually } from "../../support/site.ts";
import { systemError } from "./disk.ts";

const PROJECT = {
  "tsconfig.json": JSON.stringify({
    compilerOptions: { paths: { "@/*": ["./assets/lib/*"] } },
  }),
  "node_modules/pkg/package.json": '{ "name": "pkg", "main": "dist/a.js" }',
  "node_modules/pkg/dist/a.js": 'export { default } from "./b.js"',
  "node_modules/pkg/dist/b.js": "export default 1",
  "assets/index.html":
    '<link rel="stylesheet" href="css/a.css"><script type="module" src="js/a.ts"></script>',
  "assets/css/a.css": '@import "./parts/*.css";',
  "assets/css/parts/b.css": 'p { background: url("../../a b.svg") }',
  "assets/a b.svg": "<svg/>",
  "assets/js/a.ts":
    'import a from "pkg"; import b from "@/b"; console.log(a, b)',
  "assets/lib/b.ts": "export default 2 as number",
};

/** Has each change to a file fail with `codes` in turn, before it succeeds. */
function inUse(codes) {
  const attempts = new Map();
  return (operation, file) => {
    if (operation !== "rename" && operation !== "rm") return;
    const count = attempts.get(operation + file) ?? 0;
    attempts.set(operation + file, count + 1);
    if (count < codes.length) throw systemError(codes[count], file);
  };
}

export const WINDOWS_CASES = {
  async "builds what Linux builds, however the folder is named"(app) {
    app.write(PROJECT);
    // Rolldown's linker is native, and here knows only the paths of Linux.
    const options = { javascript: "iife", sourceMaps: true };
    const script = `import { Darkroom } from "${MODULE}";
      const darkroom = new Darkroom("assets", ${JSON.stringify(options)});
      await darkroom.processOrThrow();
      console.log(darkroom.assetPath("index.html"));`;
    app.write({ "main.js": script });
    const onLinux = await run([...THIS_RUNTIME, "main.js"], {
      cwd: app.path(""),
    });

    for (
      const folder of [
        "assets",
        ".\\Assets\\",
        "c:/app/assets",
        "\\\\?\\C:\\app\\assets",
        "\\\\server\\share\\app\\assets",
        "\\\\?\\UNC\\server\\share\\app\\assets",
        new URL("file:///C:/app/assets/"),
        "file://server/share/app/assets",
      ]
    ) {
      await using darkroom = new Darkroom(folder, options);
      await darkroom.processOrThrow();
      assert.equal(
        `${darkroom.assetPath("index.html")}\n`,
        onLinux,
        `${folder}`,
      );
      await darkroom.dump("\\\\?\\c:\\app\\out", { keep: 1 });
    }
    await app.assertServes({ "a b.svg": "<svg/>" });
  },

  async "takes the ways to write one folder for one load path"(app) {
    app.write({ "assets/a.txt": "a" });
    const folders = ["assets", "C:/app/assets", "\\\\?\\c:\\app\\assets"];
    const darkroom = new Darkroom(folders, { onError() {} });
    await darkroom.process();
    assert.deepEqual(darkroom.errors, []);
  },

  async "takes its working directory for a project's root"(app) {
    app.write({ "package.json": "{}", "index.html": "", "server.js": "" });
    const darkroom = new Darkroom("\\\\?\\C:\\app");
    await darkroom.processOrThrow();
    assert.ok(darkroom.asset("/index.html"));
    assert.equal(darkroom.asset("/server.js"), undefined);
  },

  async "refuses a name that it cannot write"(app) {
    for (const prefix of ["/aux", "/v1:2"]) {
      await assert.rejects(
        app.release({ "a.txt": "a" }, {}, { prefix }),
        /Windows forbids the name "(?:aux|v1:2)"/,
      );
    }
    await app.release({ "auxiliary.txt": "a" });
    assert.deepEqual(app.dumped(), ["auxiliary-H.txt"]);
  },

  async "waits for files that are in use for a moment"(app) {
    await app.release({ "a.txt": "old" });
    app.disk.interfere = inUse(["EPERM", "EBUSY", "EACCES"]);
    const files = { "a.txt": "new ".repeat(99) };
    await app.release(files, { keep: 1, compress: true }, { cache: "cache" });
    await app.assertServes(files);
    assert.deepEqual(app.dumped(), ["a-H.txt", "a-H.txt.br", "a-H.txt.gz"]);
    assert.deepEqual(
      fs.readdirSync(app.path("cache")).map((name) => name.length),
      [64, 64],
    );
  },

  async "leaves a whole release if a file stays in use"(app) {
    await app.release({ "index.html": "old" });
    app.disk.interfere = (operation, file) => {
      const isOpen = operation === "rename" && file.endsWith("/index.html");
      if (isOpen) throw systemError("EPERM", file);
    };
    await assert.rejects(
      app.release({ "index.html": "new" }),
      /index\.html.*\n *Close the program that has the file open/,
    );
    await app.assertServes({ "index.html": "new" });
  },

  async "reads a source again that was locked"(app) {
    app.write({ "assets/a.txt": "a" });
    let isLocked = true;
    app.disk.interfere = (operation, file) => {
      const isRefused = isLocked && operation === "readFile";
      if (isRefused && file.endsWith("a.txt")) throw systemError("EBUSY", file);
    };
    // A file that has just changed is read again in any case.
    await eventually(() =>
      Date.now() - fs.statSync(app.path("assets/a.txt")).ctimeMs > 100
    );
    await using darkroom = new Darkroom("assets", { dev: true, onError() {} });
    await darkroom.process();
    assert.match(darkroom.errors[0].message, /EBUSY/);
    // The watcher's first look at the folder must find it locked too.
    await darkroom.process();
    isLocked = false;
    await eventually(() => darkroom.asset("/a.txt")?.text === "a");
  },

  async "follows a folder that is deleted and made again"(app) {
    app.write({ "assets/sub/a.txt": "old" });
    await using darkroom = new Darkroom("assets", { dev: true });
    await darkroom.process();
    app.write({ "assets/sub": null });
    await eventually(() => !darkroom.asset("/sub/a.txt"));
    app.write({ "assets/sub/a.txt": "new" });
    await eventually(() => darkroom.asset("/sub/a.txt")?.text === "new");
  },

  async "tells a deleted folder from one that may not be watched"(app) {
    app.write({ "sub/a.txt": "" });
    const calls = new Set();
    const watch = (folder) =>
      watchFolder(folder, () => calls.add("event"), () => calls.add("failure"));
    watch("C:\\app\\sub");
    app.write({ sub: null });
    await eventually(() => calls.size > 0);
    assert.deepEqual([...calls], ["event"]);

    app.disk.interfere = (operation, file) => {
      if (operation === "watch") throw systemError("EPERM", file);
    };
    watch("C:\\app");
    assert.ok(calls.has("failure"));
  },
};
