import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { Darkroom } from "../mod.ts";
import { slowTest } from "./support/quick.ts";
import { range } from "./support/random.ts";
import { folder, installed, quietly } from "./support/site.ts";

/** What a build logs, and how many warnings it has. */
async function build(files) {
  using assets = folder(files);
  await using darkroom = new Darkroom(assets.dir);
  const lines = await quietly(() => darkroom.process());
  return { lines, count: darkroom.warnings.length };
}

/** How many warnings `lines` show or count. */
function accountedFor(lines) {
  const counts = lines.join().match(/(?<=And )\d+(?= more)/g) ?? [];
  const shown = lines.filter((line) => !/^Darkroom: warning: And /.test(line));
  return counts.reduce((sum, count) => sum + Number(count), shown.length);
}

const missingImages = (count) =>
  Object.fromEntries(
    range(count).map((n) => [`${n}.css`, `p{b:url(x${n}.png)}`]),
  );

describe("warnings in the terminal", () => {
  it("are all shown while they are few", async () => {
    const { lines } = await build(missingImages(4));
    assert.equal(lines.length, 4);
    assert.doesNotMatch(lines.join(), /more like it/);
  });

  it("are folded into a count, after the first few", async () => {
    const { lines, count } = await build(missingImages(40));
    assert.deepEqual([lines.length, count], [3, 40]);
    assert.match(
      lines[2],
      /And 37 more like it, in \S+, \S+ and 35 other files$/,
    );
  });

  slowTest("keep one slip in sight amid a vendor's Sass", async () => {
    const { lines, count } = await build({
      "vendor": installed("bootstrap/scss"),
      "z.css": "p{b:url(none.png)}",
    });
    assert.ok(count > 100 && lines.length <= 12, `${count} in ${lines.length}`);
    assert.match(lines.slice(0, 3).join(), /Cannot find "\/none.png"/);
    assert.equal(accountedFor(lines), count);
  });
});
