// Hands src/platform a runtime whose files and paths are a simulated disk's.
import * as fs from "node:fs";
import nodePath from "node:path";
import process from "node:process";
import { systemError } from "./disk.ts";

/** Not src/platform alone: Bun drops the frame of a tail call from the stack. */
const SOURCES = new URL("../../../src/", import.meta.url).pathname;
const DENO_CALLS =
  "statSync readFileSync readDirSync mkdirSync stat open openSync";

/** Must be called before Darkroom is imported. */
export async function simulate(disk) {
  await loadPaths(disk);

  const modules = {
    "node:fs": {
      ...withDisk(fs, disk),
      promises: promisesOf(disk),
      watch: (path, listener) => watch(disk, path, listener),
      realpathSync: Object.assign((path) => disk.realPath(path), {
        native: (path) => disk.realPath(path),
      }),
    },
    ...disk.isWindows && { "node:url": { fileURLToPath: windowsPathOf } },
  };
  const { getBuiltinModule } = process;
  replace(
    process,
    "getBuiltinModule",
    (name) => modules[name] ?? getBuiltinModule(name),
  );
  replace(process, "cwd", () => disk.cwd);
  if (!globalThis.Deno) return;

  for (const name of DENO_CALLS.split(" ")) {
    replace(Deno, name, throughDisk(disk, name, Deno[name]));
  }
  replace(Deno, "realPathSync", (path) => disk.realPath(path));
  replace(Deno, "cwd", () => disk.cwd);
}

/** src/platform takes its functions from `node:path` once, as it is imported. */
async function loadPaths({ paths, cwd }) {
  const real = { ...nodePath };
  const { resolve } = paths;
  Object.assign(nodePath, paths, {
    resolve: (...steps) => resolve(cwd, ...steps),
  });
  await import("../../../src/platform/paths.ts");
  Object.assign(nodePath, real);
}

/** The runtime, the libraries and the tests keep the real function. */
function replace(owner, name, simulated) {
  const real = owner[name];
  owner[name] = function replaced(...args) {
    const trace = {};
    Error.captureStackTrace(trace, replaced);
    const caller = trace.stack.split("\n")[1] ?? "";
    const isOurs = caller.includes(SOURCES);
    return isOurs ? simulated(...args) : real.apply(owner, args);
  };
}

function withDisk(module, disk) {
  return Object.fromEntries(
    Object.entries(module).map(([name, value]) => [
      name,
      typeof value === "function" ? throughDisk(disk, name, value) : value,
    ]),
  );
}

function throughDisk(disk, name, call) {
  const operation = name.replace(/Sync$/, "");
  return (path, ...rest) => {
    if (typeof path !== "string") return call(path, ...rest);
    if (operation === "rename") rest = [disk.renameTarget(path, rest[0])];
    const real = disk.locate(path);
    disk.interfere(operation, operation === "rename" ? rest[0] : real);
    return call(real, ...rest);
  };
}

function promisesOf(disk) {
  const calls = Object.entries(withDisk(fs.promises, disk))
    .map(([name, call]) => [name, async (...args) => await call(...args)]);
  const promises = Object.fromEntries(calls);

  async function open(path, ...rest) {
    const handle = await promises.open(path, ...rest);
    // Windows opens a folder, but does not flush one.
    if (disk.isWindows && fs.statSync(disk.locate(path)).isDirectory()) {
      handle.sync = () => Promise.reject(systemError("EPERM", path));
    }
    return handle;
  }
  return { ...promises, open };
}

/** On Windows, deleting a watched folder is an error, and ends the watching. */
function watch(disk, path, listener) {
  const real = disk.locate(path);
  disk.interfere("watch", real);
  const watcher = fs.watch(real, () => {
    if (!disk.isWindows || fs.existsSync(real)) return listener();
    watcher.emit("error", systemError("EPERM", path));
    watcher.close();
  });
  return watcher;
}

function windowsPathOf(url) {
  const { hostname, pathname } = new URL(url);
  const path = decodeURIComponent(pathname).replaceAll("/", "\\");
  if (hostname) return `\\\\${hostname}${path}`;
  if (/^\\[a-z]:/i.test(path)) return path.slice(1);
  throw new TypeError("File URL path must be absolute");
}
