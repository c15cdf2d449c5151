import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { Darkroom } from "../../mod.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const IS_DENO = "Deno" in globalThis;

/** A green picture of one pixel. */
export const PNG = Uint8Array.from(
  atob(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGNgaGAAAAEEAIH2sHNoAAAAAElFTkSuQmCC",
  ),
  (letter) => letter.charCodeAt(0),
);

/** A temporary folder; bind it with `using`. */
export function folder(files = {}) {
  const dir = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "darkroom-")));
  const path = (name = "") => join(dir, name);
  function write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(path(name)), { recursive: true });
      if (content === null) fs.rmSync(path(name), { recursive: true });
      else if (content.linkTo) fs.symlinkSync(content.linkTo, path(name));
      else fs.writeFileSync(path(name), content);
    }
  }
  write(files);
  return {
    dir,
    path,
    write,
    read: (name) => fs.readFileSync(path(name), "utf8"),
    list: (name = "") =>
      fs.readdirSync(path(name), { recursive: true, withFileTypes: true })
        .filter((entry) => !entry.isDirectory())
        .map((entry) =>
          relative(path(name), join(entry.parentPath, entry.name))
        )
        .sort(),
    [Symbol.dispose]: () => fs.rmSync(dir, { recursive: true, force: true }),
  };
}

/** A temporary copy of a folder of the repository; bind it with `using`. */
export function copyOf(source, files) {
  const root = folder(files);
  fs.cpSync(join(ROOT, source), root.dir, { recursive: true });
  return root;
}

/**
 * A built instance on a temporary load path; bind it with `await using`. A name
 * that starts with `../` lies beside the load path. `null` deletes a file.
 */
export async function site(files, { setUp, ...options } = {}) {
  const root = folder();
  const inAssets = (files) =>
    Object.fromEntries(
      Object.entries(files).map(([name, value]) => [`assets/${name}`, value]),
    );
  fs.mkdirSync(root.path("assets"));
  root.write(inAssets(files));
  const darkroom = new Darkroom(root.path("assets"), {
    minProcessInterval: 0,
    onError() {},
    ...options,
  });
  setUp?.(darkroom);
  await quietly(() => darkroom.process());
  const asset = (path) => darkroom.asset(darkroom.assetPath(path));
  return {
    root,
    darkroom,
    asset,
    dir: root.path("assets"),
    url: (path) => darkroom.assetPath(path),
    /** The served text of an asset that has no errors. */
    text(path) {
      assert.deepEqual(asset(path).errors.map((error) => error.message), []);
      return asset(path).text;
    },
    /** The one error there is. */
    error() {
      const { errors } = darkroom;
      assert.equal(errors.length, 1, errors.join("\n"));
      return errors[0];
    },
    assertClean() {
      const problems = [...darkroom.errors, ...darkroom.warnings];
      assert.deepEqual(problems.map(({ message }) => message), []);
    },
    write: (files) => root.write(inAssets(files)),
    async edit(files) {
      root.write(inAssets(files));
      await quietly(() => darkroom.process());
    },
    get: (url, init) => darkroom.handler(new Request(`http://x${url}`, init)),
    async [Symbol.asyncDispose]() {
      await darkroom.close();
      root[Symbol.dispose]();
    },
  };
}

/** Calls `action` with `dir` as the working directory, up to its first `await`. */
export function inFolder(dir, action) {
  const before = process.cwd();
  process.chdir(dir);
  try {
    return action();
  } finally {
    process.chdir(before);
  }
}

/** Runs `action`, and gives what it logged instead of showing that. */
export async function quietly(action) {
  const { warn, error, info } = console;
  const lines = [];
  console.warn = console.error = console.info = (...args) =>
    lines.push(args.at(-1));
  try {
    await action();
  } finally {
    Object.assign(console, { warn, error, info });
  }
  return lines;
}

/** A link to a folder or file of an installed package. */
export function installed(path) {
  return { linkTo: join(ROOT, "node_modules", path) };
}

/** Links to installed packages, beside the load path of a site. */
export function packages(...names) {
  return Object.fromEntries(
    names.map((name) => [`../node_modules/${name}`, installed(name)]),
  );
}

/** `text` with each fingerprint shortened to `H`. */
export function masked(text) {
  return text.replace(/-[\da-f]{32}(?=\.)/g, "-H")
    .replace(/sha384-[\w+/]{64}/g, "SRI");
}

export function digest(algorithm, bytes, encoding) {
  return createHash(algorithm).update(bytes).digest(encoding);
}

/** The first truthy result of `attempt`, which is tried for half a minute. */
export async function eventually(attempt, description = attempt) {
  for (const limit = Date.now() + 30_000; Date.now() < limit;) {
    const result = await attempt();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  assert.fail(`Never came true: ${description}`);
}

/** What a script of a site leaves in `globalThis.result`, run as a page would. */
export function resultOf(s, path) {
  const scope = {};
  new Function("globalThis", s.text(path))(scope);
  return scope.result;
}

/** The place of a problem, as `path:line`. */
export function lineOf({ path, line }) {
  return `${path}:${line}`;
}

/** The files of an npm package beside the load path of a site. */
export function npmPackage(
  name,
  manifest,
  files,
  folder = `node_modules/${name}`,
) {
  const all = {
    "package.json": JSON.stringify({ name, version: "1.0.0", ...manifest }),
    ...files,
  };
  return Object.fromEntries(
    Object.entries(all).map((
      [file, content],
    ) => [`../${folder}/${file}`, content]),
  );
}

/** What a script of a site passes to `log`, run with none of a page's globals. */
export function logOf(s, path) {
  const lines = [];
  runInNewContext(s.text(path), { log: (value) => void lines.push(value) });
  return lines;
}
