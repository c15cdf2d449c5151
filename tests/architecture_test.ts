import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { ROOT } from "./support/site.ts";

describe("docs/architecture.md", () => {
  it("names only files and folders that exist", () => {
    const page = fs.readFileSync(join(ROOT, "docs/architecture.md"), "utf8");
    const paths = [...page.matchAll(/`(\w[\w/.]*(?:\/|\.tsx?))`/g)]
      .map(([, path]) => path);
    const exists = (path) =>
      ["src", "."].some((base) => fs.existsSync(join(ROOT, base, path)));

    assert.ok(paths.includes("pipeline/pipeline.ts"));
    assert.deepEqual(paths.filter((path) => !exists(path)), []);
  });
});
