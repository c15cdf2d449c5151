import assert from "node:assert/strict";
import * as fs from "node:fs";
import { describe, it } from "node:test";
import { Darkroom } from "../../mod.ts";
import { MODULE, start, THIS_RUNTIME } from "../support/programs.ts";
import { slowTest } from "../support/quick.ts";
import { range } from "../support/random.ts";
import { masked, site } from "../support/site.ts";

const NAMES = range(12).map((n) => `${n}.txt`);
const release = (n) => ({
  ...Object.fromEntries(NAMES.map((name) => [name, `${n} ${name}`])),
  "index.html": `${n} <img src="0.txt">`,
});

/** Dumps, and stops dead at the given change that it makes to the folder. */
const SCRIPT = `
  import * as fs from "node:fs";
  import process from "node:process";
  import { Darkroom } from "${MODULE}";
  let [assets, out, changes] = process.argv.slice(2);
  const list = () => { try { return fs.readdirSync(out, { recursive: true }).join() } catch {} };
  let last = list();
  (function watch() {
    if (last !== (last = list()) && --changes === 0) process.kill(process.pid, "SIGKILL");
    setImmediate(watch);
  })();
  await new Darkroom(assets).dump(out, { keep: 1 }).catch((error) => console.log(error.message));
  process.exit();`;

/** The number of the one release that the folder serves. */
async function releaseIn(out) {
  await using loaded = await Darkroom.load(out);
  const texts = [...NAMES, "index.html"].map((name) =>
    loaded.asset(loaded.assetPath(name)).text
  );
  const numbers = new Set(texts.map((text) => parseInt(text)));
  assert.equal(numbers.size, 1);
  return [...numbers][0];
}

describe("a dump that is cut short", () => {
  slowTest("leaves one whole release when it is killed", async () => {
    await using s = await site({ ...release(0), "../main.ts": SCRIPT });
    const out = s.root.path("out");
    await s.darkroom.dump(out);
    const outcomes = new Set();
    for (let n = 1, code; code !== 0; n++) {
      const before = await releaseIn(out);
      s.write(release(n));
      ({ code } = await start([
        ...THIS_RUNTIME,
        s.root.path("main.ts"),
        s.dir,
        out,
        String(n * 3),
      ]).ended);
      const after = await releaseIn(out);
      assert.ok(after === before || after === n);
      if (code !== 0) outcomes.add(after === n ? "new" : "old");
    }
    assert.deepEqual([...outcomes].sort(), ["new", "old"]);
    const expected = [
      ...NAMES.map((name) => name.replace(".", "-H.")),
      "darkroom-manifest.json",
      "index-H.html",
      "index.html",
    ];
    assert.deepEqual(s.root.list("out").map(masked).sort(), expected.sort());
  });

  it("leaves the folder as it was when it runs out of space", async () => {
    await using s = await site({ ...release(0), "../main.ts": SCRIPT });
    const out = s.root.path("out");
    await s.darkroom.dump(out);
    const before = s.root.list("out");
    s.write({ ...release(1), "z.pdf": new Uint8Array(4e7) });
    // A limit on file size fails a write as a full disk does, and needs no root.
    const limited = [
      "sh",
      "-c",
      'trap "" XFSZ; ulimit -f 20000; exec "$@"',
      "sh",
    ];
    const { stdout } = await start([
      ...limited,
      ...THIS_RUNTIME,
      s.root.path("main.ts"),
      s.dir,
      out,
      "0",
    ]).ended;
    assert.match(stdout, /Cannot write the dump[^]*free space/);
    assert.deepEqual(s.root.list("out"), before);
    assert.equal(await releaseIn(out), 0);
    assert.ok(!fs.existsSync(`${out}/.darkroom-staging`));
  });
});
