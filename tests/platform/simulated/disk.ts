// Another system's disk, played by a real folder. It is written from what those
// systems document, and only the calls that src/platform makes go through it.
import * as fs from "node:fs";
import { posix, win32 } from "node:path";

/** How each system treats names. */
export const SYSTEMS = {
  "Windows": { isWindows: true, fold: (name) => name.toUpperCase() },
  "macOS": { fold: (name) => name.normalize("NFD").toLowerCase() },
  "macOS on HFS+": {
    fold: (name) => name.normalize("NFD").toLowerCase(),
    store: (name) => name.normalize("NFD"),
  },
};

const DRIVE = /^(?:\\\\\?\\)?c:\\?/i;
const SHARE = /^\\\\(?:\?\\UNC\\)?server\\share\\?/i;

/** An error as the runtimes give it for a system call. */
export function systemError(code, path) {
  return Object.assign(new Error(`${code}: '${path}'`), { code });
}

/** On Windows `root` is both `C:\` and `\\server\share`. */
export class SimulatedDisk {
  /** Called with each operation and its real paths; throws to make it fail. */
  interfere = () => {};

  constructor(system, root) {
    Object.assign(this, { store: (name) => name }, SYSTEMS[system]);
    this.root = root;
    this.paths = this.isWindows ? win32 : posix;
    // Some shells and editors start a program with a small drive letter.
    this.cwd = this.isWindows ? "c:\\app" : `${root}/app`;
  }

  /** The real file that `path` means. `respelled` takes its last name as given. */
  locate(path, { respelled = false } = {}) {
    const names = this.#namesIn(this.paths.resolve(this.cwd, path));
    let real = this.isWindows ? this.root : "/";
    for (const [index, name] of names.entries()) {
      const isGiven = respelled && index === names.length - 1;
      const known = isGiven ? undefined : this.#entryLike(real, name);
      real = posix.join(real, known ?? this.store(name));
    }
    return real;
  }

  /** The real path of `path`, in the form that the system gives it. */
  realPath(path) {
    const real = fs.realpathSync(this.locate(path));
    if (!this.isWindows) {
      // The worst case: Node's own realpath keeps the spelling that it is given.
      return this.fold(real) === this.fold(path) ? path : real;
    }
    const volume = SHARE.test(path) ? "UNC\\server\\share" : "C:";
    const rest = real.slice(this.root.length).replaceAll("/", "\\");
    return `\\\\?\\${volume}${rest || "\\"}`;
  }

  /** A file that is replaced keeps its spelling, unless that is all that changes. */
  renameTarget(from, to) {
    const target = this.locate(to);
    const isSame = target === this.locate(from);
    return isSame ? this.locate(to, { respelled: true }) : target;
  }

  #namesIn(path) {
    if (!this.isWindows) return path.split("/").filter(Boolean);
    const volume = DRIVE.exec(path) ?? SHARE.exec(path);
    const rest = volume && path.slice(volume[0].length);
    if (!volume || /[<>:"|?*]/.test(rest)) throw systemError("ENOENT", path);
    return rest.split("\\").filter(Boolean);
  }

  #entryLike(folder, name) {
    try {
      return fs.readdirSync(folder)
        .find((each) => this.fold(each) === this.fold(name));
    } catch {
      return undefined;
    }
  }
}
