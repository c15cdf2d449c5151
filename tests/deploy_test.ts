import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { gunzipSync } from "node:zlib";
import { Darkroom } from "../mod.ts";
import { islandSite } from "./islands/support.ts";
import {
  BUN,
  DENO,
  describeWith,
  MODULE,
  OTHER_RUNTIME,
  run,
  start,
  THIS_RUNTIME,
} from "./support/programs.ts";
import { freePort, send, serve } from "./support/server.ts";
import {
  eventually,
  folder,
  IS_DENO,
  PNG,
  ROOT,
  site,
} from "./support/site.ts";

const OPTIONS = { javascript: "iife", minify: true, sourceMaps: true };
const FILES = {
  "index.html":
    '<link rel="stylesheet" href="a.css"><script src="a.ts"></script>',
  "a.css": `p{background:url("é 1.png");content:"${"é".repeat(99)}"}`,
  "a.ts": 'import("./t.htx")',
  "t.htx": "<p/>",
  "é 1.png": PNG,
};
const PHOTO = randomBytes(400_000);
const DOCS = fs.readFileSync(join(ROOT, "docs/deploying.md"), "utf8");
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

describe("the recipes in the docs", () => {
  const blockAfter = (words, language) =>
    new RegExp(`${words}[^]*?\`\`\`${language}.*\n([^]*?)\`\`\``).exec(DOCS)[1];
  const CLI = [...THIS_RUNTIME, join(ROOT, "cli.ts")];
  const SOURCES = {
    "assets/index.html": "<img src=a.jpg>",
    "assets/a.jpg": PHOTO,
  };

  /** The page that a server gives, whose image must be whole. */
  async function pageOf(command, { cwd, env }) {
    const port = await freePort();
    await using _server = start(command(port), {
      cwd,
      env: { ...env, PORT: port },
    });
    const get = (url) => send(`http://127.0.0.1:${port}`, url);
    const { text } = await eventually(() => get("/").catch(() => {}));
    assert.ok((await get(/src=(\/a\S+jpg)/.exec(text)[1])).body.equals(PHOTO));
    return text;
  }

  async function build(words, { dir }) {
    const [line, next] = blockAfter(words, "sh").split("\n");
    await run([...CLI, ...line.split(" ").slice(1)], { cwd: dir });
    return next;
  }

  it("serve development and production from one file", async () => {
    using root = folder({
      ...SOURCES,
      "server.ts": blockAfter("## One file", "ts").replace(
        "@darkroom/darkroom",
        MODULE,
      ),
    });
    const command = (port) =>
      IS_DENO
        ? [DENO, "serve", "-A", `--port=${port}`, "server.ts"]
        : [BUN, "server.ts"];
    assert.match(await pageOf(command, { cwd: root.dir }), /client\.js/);

    const [, name, value] = /^(\w+)=(\S+)/.exec(
      await build("## One file", root),
    );
    root.write({ assets: null });
    const env = { [name]: value };
    assert.doesNotMatch(
      await pageOf(command, { cwd: root.dir, env }),
      /client\.js/,
    );
  });

  it("make an executable with its dump inside", async () => {
    const words = "inside an executable";
    using root = folder({
      ...SOURCES,
      "server.ts": `import { Darkroom } from ${
        JSON.stringify(join(ROOT, "mod.ts"))
      };
        ${blockAfter(words, "ts")}`,
    });
    const compile = await build(words, root);
    await run([BUN, ...compile.split(" ").slice(1)], { cwd: root.dir });
    root.write({ assets: null, dist: null });
    await pageOf(() => [root.path("server")], { cwd: root.dir });
  });
});

describeWith(["nginx"], "the nginx configuration in the docs", (nginx) => {
  /** nginx, serving the dump of a site; bind it with `await using`. */
  async function nginxFor(s) {
    await s.darkroom.dump(s.root.path("public"), { compress: true });
    const port = await freePort();
    const [, server] = /```nginx\n([^]*?)```/.exec(DOCS);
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
    const program = start([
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
    return { ...program, get };
  }

  it("gives every file the type that Darkroom does", async () => {
    // Only the lists of extensions come from the source, so that none is missed.
    const listed = ["delegates/mod.ts", "assets/common_types.ts"]
      .flatMap((file) =>
        fs.readFileSync(join(ROOT, "src", file), "utf8").match(
          /(?<=^ {2}")\..*(?=":)/gm,
        )
      ).join(" ").split(" ");
    const names = [
      ...listed.map((extension) => `a${extension}`),
      "a.unknown",
      ".well-known/apple-app-site-association",
      ".well-known/other",
    ];
    await using s = await site(
      {
        "t.htx": "<p/>",
        "t.jst.ejs": "",
        ...Object.fromEntries(
          names.filter((name) => !/htx|ejs/.test(name)).map((
            name,
          ) => [`../files/${name}`, ""]),
        ),
      },
    );
    await using darkroom = new Darkroom(s.dir, {
      public: s.root.path("files"),
    });
    await using server = await nginxFor({ ...s, darkroom });

    const { files } = JSON.parse(s.root.read("public/darkroom-manifest.json"));
    assert.ok(Object.keys(files).length > 70);
    for (const url of Object.keys(files)) {
      const ours = await darkroom.handler(new Request(`http://x${url}`));
      assert.deepEqual(
        [url, (await server.get(url)).headers["content-type"]],
        [url, ours.headers.get("content-type")],
      );
    }
  });

  it("keeps what renders islands to itself", async () => {
    await using s = await islandSite({}, { framework: "preact" });
    await using server = await nginxFor(s);
    const hidden = s.root.list("public")
      .filter((name) =>
        s.root.read(`public/${name}`).includes("darkroomRequire")
      );
    assert.equal(hidden.length, 1);
    for (const lead of ["/", "//", "/x/../"]) {
      assert.equal((await server.get(lead + hidden[0])).status, 404);
    }
    assert.equal((await server.get(s.url("islands/Counter.tsx"))).status, 200);
  });

  it("serves clean URLs and 404.html", async () => {
    await using s = await site({
      "index.html": "",
      "about.html": "about",
      "docs/index.html": "",
      "404.html": "gone",
    });
    await using server = await nginxFor(s);
    const answers = await Promise.all(
      ["/about", "/docs", "/none"].map((url) => server.get(url)),
    );
    assert.deepEqual(
      answers.map((
        { status, headers, text },
      ) => [status, headers.location ?? text]),
      [[200, "about"], [301, "/docs/"], [404, "gone"]],
    );
  });

  it("serves a dump as Darkroom does", async () => {
    await using s = await site(FILES, OPTIONS);
    await using server = await nginxFor(s);
    const { get } = server;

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
