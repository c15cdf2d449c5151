import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { gunzipSync } from "node:zlib";
import {
  BUN,
  describeWith,
  MODULE,
  OTHER_RUNTIME,
  run,
  start,
} from "./support/programs.ts";
import { freePort, send, serve } from "./support/server.ts";
import { eventually, PNG, ROOT, site } from "./support/site.ts";

const OPTIONS = { javascript: "iife", minify: true, sourceMaps: true };
const FILES = {
  "index.html":
    '<link rel="stylesheet" href="a.css"><script src="a.ts"></script>',
  "a.css": `p{background:url("é 1.png");content:"${"é".repeat(99)}"}`,
  "a.ts": 'import("./t.htx")',
  "t.htx": "<p/>",
  "é 1.png": PNG,
};
const urlsOf = (s) => Object.keys(FILES).map((name) => s.url(name));

describe("a release", () => {
  it("is answered alike by an instance on the other runtime", async () => {
    await using s = await site({
      ...FILES,
      "../main.ts": `import { Darkroom } from "${MODULE}";
        import { serve } from "${
        MODULE.replace(/mod\.ts$/, "tests/support/server.ts")
      }";
        console.log(serve(new Darkroom(import.meta.dirname + "/assets", ${
        JSON.stringify(OPTIONS)
      }).handler).origin);`,
    }, OPTIONS);
    await using ours = serve(s.darkroom.handler);
    await using other = start([...OTHER_RUNTIME, s.root.path("main.ts")]);
    const [, origin] = await other.printed(/(http:\S+)\n/);
    for (const url of urlsOf(s)) {
      const [here, there] = [await ours.send(url), await send(origin, url)];
      assert.deepEqual([there.status, there.headers.etag, there.body], [
        200,
        here.headers.etag,
        here.body,
      ]);
    }
  });

  it("is served by an executable that Bun compiled", async () => {
    await using s = await site({
      "a.txt": "compiled",
      "../main.ts": `import { Darkroom } from ${
        JSON.stringify(join(ROOT, "mod.ts"))
      };
        console.log((await Darkroom.load("public")).asset("/a.txt").text);`,
    });
    await s.darkroom.dump(s.root.path("public"));
    await run([BUN, "build", "--compile", "main.ts", "--outfile", "app"], {
      cwd: s.root.dir,
    });
    assert.equal(
      await run([s.root.path("app")], { cwd: s.root.dir }),
      "compiled\n",
    );
  });
});

describeWith(["nginx"], "the nginx configuration in the docs", (nginx) => {
  it("serves a dump as Darkroom does", async () => {
    await using s = await site(FILES, OPTIONS);
    await s.darkroom.dump(s.root.path("public"), { compress: true });
    const port = await freePort();
    const [, server] = /```nginx\n([^]*?)```/.exec(
      fs.readFileSync(join(ROOT, "docs/deploying.md"), "utf8"),
    );
    const paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((
      name,
    ) => `${name}_temp_path temp;`);
    s.root.write({
      "nginx.conf": `daemon off; master_process off; pid nginx.pid; events {}
        http { access_log off; ${paths.join(" ")}
        ${
        server.replace("listen 80", `listen 127.0.0.1:${port}`).replace(
          "/srv/app",
          s.root.dir,
        )
      } }`,
    });
    await using _server = start([
      nginx,
      "-p",
      s.root.dir,
      "-c",
      "nginx.conf",
      "-e",
      "stderr",
    ]);
    const get = (url, headers) =>
      send(`http://127.0.0.1:${port}`, url, headers);
    await eventually(() => get("/").catch(() => {}));

    const names = [
      "cache-control",
      "content-type",
      "access-control-allow-origin",
      "x-content-type-options",
    ];
    for (const url of ["/", ...urlsOf(s)]) {
      const [theirs, ours] = [await get(url), s.get(url)];
      assert.deepEqual(
        [
          theirs.text,
          ...names.map((name) =>
            theirs.headers[name]?.replace(
              "application/javascript",
              "text/javascript",
            )
          ),
        ],
        [await ours.text(), ...names.map((name) => ours.headers.get(name))],
      );
    }
    const zipped = await get(s.url("a.css"), { "accept-encoding": "gzip" });
    assert.deepEqual(
      [gunzipSync(zipped.body).toString(), zipped.headers.vary],
      [s.text("a.css"), "Accept-Encoding"],
    );
    const missing = await get(`/a-${"0".repeat(32)}.css`);
    assert.deepEqual([missing.status, missing.headers["cache-control"]], [
      404,
      "no-store",
    ]);
    assert.equal((await get("/darkroom-manifest.json")).status, 404);
  });
});
