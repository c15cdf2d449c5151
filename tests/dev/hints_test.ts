import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { npmPackage, PNG, quietly, site } from "../support/site.ts";

const FILES = {
  "index.html": '<link rel="stylesheet" href="a.css">',
  "a.css": '@import "maps/maps.css";',
  "img/Photo.png": PNG,
  "data.json": "{}",
  "sw.js": "",
  ...npmPackage("maps", {}, {
    "maps.css": "p { background: url(images/marker.png) }",
    "images/marker.png": PNG,
    "images/shadow.png": PNG,
  }),
};

function hintsOf({ darkroom }, path, headers) {
  return quietly(() =>
    darkroom.respond(new Request(`http://x${path}`, { headers }))
  );
}

describe("under dev, a URL that no build could follow", () => {
  it("gets one hint when it misses, whose cure works", async () => {
    await using s = await site(FILES, { dev: true, entries: "index.html" });
    for (
      const [path, meant] of [
        [
          "/marker.png",
          /"\/node_modules\/maps\/images\/marker.png", which is at \/~npm\//,
        ],
        ["/a/shadow.png", /maps\/images\/shadow.png", which is not published/],
        ["/img/photo.png", /"\/img\/Photo.png", which is not published/],
      ]
    ) {
      const [hint, ...others] = await hintsOf(s, path);
      assert.match(hint, meant);
      assert.deepEqual([...others, ...await hintsOf(s, path)], []);

      const [statement] = /import url from ".*?"/.exec(hint);
      await using cured = await site({
        ...FILES,
        "main.js": `${statement}; log(url)`,
      }, {
        entries: "main.js",
      });
      const [url] = /\/[\w~/]+-[\da-f]{32}\.png/.exec(cured.text("main.js"));
      assert.equal(cured.get(url).status, 200);
    }
  });

  it("gets one where it would only fail in production", async () => {
    await using s = await site(FILES, { dev: true });
    assert.match(
      (await hintsOf(s, "/data.json", { referer: "http://x/" })).join(),
      /"\/data.json" by its plain name[^]*plain file server/,
    );
    assert.match(
      (await hintsOf(s, s.url("sw.js"), { "service-worker": "script" })).join(),
      /service worker "\/sw.js" has a fingerprint[^]*"pristine"/,
    );
  });

  it("gets none where it is the app's, nor any outside dev", async () => {
    await using s = await site(FILES, { dev: true });
    await using production = await site(FILES);
    assert.deepEqual([
      ...await hintsOf(s, "/users/avatar.png"),
      ...await hintsOf(s, "/data"),
      ...await hintsOf(s, "/data.json", { referer: "http://x/dashboard" }),
      ...await hintsOf(s, s.url("a.css"), { referer: "http://x/" }),
      ...await hintsOf(production, "/marker.png"),
    ], []);
  });
});
