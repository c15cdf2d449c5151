// An app that builds, watches, dumps and serves with the installed package, on Node.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { brotliDecompressSync } from "node:zlib";
import { Darkroom } from "@darkroom/darkroom";

const get = (darkroom, path, headers) =>
  darkroom.handler(new Request(`http://localhost${path}`, { headers }));
const textAt = async (darkroom, path) =>
  await (await get(darkroom, path)).text();

async function until(condition) {
  const deadline = Date.now() + 30_000;
  while (!await condition()) {
    assert.ok(Date.now() < deadline, `Never came true: ${condition}`);
    await delay(20);
  }
}

async function buildInEachMode() {
  for (const javascript of [undefined, "iife", "importmap", "bundle"]) {
    const options = { javascript, minify: true, sourceMaps: true };
    const darkroom = new Darkroom("site", { ...options, cache: "cache" });
    await darkroom.processOrThrow();
    assert.deepEqual(darkroom.warnings, []);
    assert.match(await textAt(darkroom, "/"), /a-\w{32}\.js/);
    assert.match(await textAt(darkroom, "/d.css"), /^p\{top:3px\}/);
    await darkroom.close();
  }
}

async function develop() {
  const darkroom = new Darkroom("site", { dev: true, onError() {} });
  assert.match(await textAt(darkroom, "/~darkroom/"), /big\.css/);
  fs.writeFileSync("site/new.js", 'import "absent"');
  await until(() => darkroom.errors.length > 0);
  assert.match(darkroom.errors[0].fix, /npm install absent$/);
  fs.rmSync("site/new.js");
  await until(() => darkroom.errors.length === 0);
  await darkroom.close();
}

async function serve(darkroom) {
  const accept = { "accept-encoding": "br" };
  await until(async () =>
    (await get(darkroom, "/big.css", accept)).headers.has("content-encoding")
  );
  const encoded = await (await get(darkroom, "/big.css", accept)).arrayBuffer();
  assert.equal(
    brotliDecompressSync(encoded).toString(),
    await textAt(darkroom, "/big.css"),
  );

  const part = await get(darkroom, "/a.mp4", { range: "bytes=1-3" });
  assert.equal((await part.arrayBuffer()).byteLength, 3);
  const whole = await (await get(darkroom, "/a.mp4")).arrayBuffer();
  assert.equal(whole.byteLength, fs.statSync("site/a.mp4").size);
}

async function release() {
  const darkroom = new Darkroom("site");
  await darkroom.dump("public", { compress: true, keep: 2 });
  await serve(darkroom);
  await darkroom.close();
}

await buildInEachMode();
await develop();
await release();
const hash = createHash("sha256").update(fs.readFileSync("site/big.css"));
fs.appendFileSync("site/big.css", "a { top: 0 }");
await release();

const loaded = await Darkroom.load("public");
await serve(loaded);
const delta = await get(loaded, loaded.assetPath("big.css"), {
  "accept-encoding": "dcz",
  "available-dictionary": `:${hash.digest("base64")}:`,
});
assert.equal(delta.headers.get("content-encoding"), "dcz");
console.log(loaded.assetPath("index.html"));
