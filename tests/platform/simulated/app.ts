import assert from "node:assert/strict";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { Darkroom } from "../../../mod.ts";
import { masked } from "../../support/site.ts";

/** A new, empty project in the working directory of a simulated disk. */
export class App {
  constructor(disk) {
    this.disk = disk;
    disk.interfere = () => {};
    fs.rmSync(this.path(""), { recursive: true, force: true });
    fs.mkdirSync(this.path(""));
  }

  /** The real path of a name in it, spelled just so. */
  path(name) {
    return join(this.disk.root, "app", name);
  }

  /** Writes files; `null` deletes one. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      const file = this.path(this.disk.store(name));
      fs.mkdirSync(dirname(file), { recursive: true });
      if (content === null) fs.rmSync(file, { recursive: true });
      else fs.writeFileSync(file, content);
    }
  }

  /** Makes `files` all that is in `assets`, and dumps them into `out`. */
  async release(files, dumpOptions, options) {
    fs.rmSync(this.path("assets"), { recursive: true, force: true });
    for (const [name, content] of Object.entries(files)) {
      this.write({ [`assets/${name}`]: content });
    }
    await using darkroom = new Darkroom("assets", options);
    await darkroom.dump("out", dumpOptions);
    return darkroom;
  }

  /** The files in `out` but for the manifest, as the disk spells them. */
  dumped() {
    return fs.readdirSync(this.path("out"), { recursive: true })
      .filter((name) => fs.statSync(this.path(`out/${name}`)).isFile())
      .filter((name) => name !== "darkroom-manifest.json")
      .map((name) => masked(name).normalize("NFC")).sort();
  }

  /** Asserts that `out` loads, and serves these texts by logical path. */
  async assertServes(files) {
    await using loaded = await Darkroom.load("out");
    for (const [path, text] of Object.entries(files)) {
      assert.equal(loaded.asset(loaded.assetPath(path)).text, text);
    }
  }
}
