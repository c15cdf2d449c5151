import { listOf } from "../../arguments.ts";
import type { BuildOptions } from "../../options.ts";
import { logicalPath, packageOf } from "../../sources/paths.ts";
import type { Delegate } from "../interface/mod.ts";
import { createLanguage, type Language } from "./language.ts";

/** Such as `css`, `.css` or `.jst.ejs`. */
const EXTENSION = /^\.?[^\s./\\]+(\.[^\s./\\]+)*$/;

/** Knows the language of each file extension. */
export class Registry {
  /** Goes up with each registration, so that the pipeline knows to start over. */
  version = 0;
  /** The functions that write the assets which delegates supply, by logical path. */
  readonly provided: Map<string, (options: BuildOptions) => string> = new Map();
  readonly #languages = new Map<string, Language>();
  readonly #mergesExtensions: boolean;

  /** With `mergesExtensions`, `a.css.scss` is served as `a.css`, not `a.css.css`. */
  constructor({ mergesExtensions = false } = {}) {
    this.#mergesExtensions = mergesExtensions;
  }

  /** Adds or replaces the language of `extensions`. */
  register(
    extensions: string | readonly string[],
    delegate: string | Delegate<unknown>,
  ): void {
    const language = createLanguage(
      typeof delegate === "string" ? { contentType: delegate } : delegate,
    );
    for (const extension of listOf(extensions).map(normalizeExtension)) {
      this.#languages.set(extension, language);
    }
    this.version++;
    for (const [path, write] of Object.entries(language.provides ?? {})) {
      this.provided.set(logicalPath(path), write);
    }
  }

  /** The `plan` hooks of all the languages, each once. */
  planners(): Set<NonNullable<Delegate["plan"]>> {
    return new Set([...this.#languages.values()].flatMap((l) => l.plan ?? []));
  }

  /** The path under which the asset at a logical path is served. */
  servedPath(path: string): string {
    const extension = this.languageOf(path)?.extension;
    const renamed = extension ? this.#withExtension(path, extension) : path;
    // Deploy tools and ignore files leave out any folder named node_modules.
    return packageOf(path) ? renamed.replace("node_modules", "~npm") : renamed;
  }

  /** Whether the asset at a logical path only exists to be imported. */
  isPartial(path: string): boolean {
    const pattern = this.languageOf(path)?.partial;
    return pattern !== undefined && path.search(pattern) >= 0;
  }

  /** The language of the longest registered extension that `path` has. */
  languageOf(path: string): Language | undefined {
    const name = path.slice(path.lastIndexOf("/") + 1).toLowerCase();
    let dot = name.indexOf(".");
    while (dot >= 0) {
      const language = this.#languages.get(name.slice(dot));
      if (language) return language;
      dot = name.indexOf(".", dot + 1);
    }
    return undefined;
  }

  #withExtension(path: string, extension: string): string {
    const stem = path.replace(/\.[^./]+$/, "");
    return this.#mergesExtensions && stem.endsWith(extension)
      ? stem
      : stem + extension;
  }
}

function normalizeExtension(extension: unknown): string {
  if (typeof extension !== "string" || !EXTENSION.test(extension)) {
    throw new TypeError(
      `Cannot register "${extension}": an extension looks like ".css"`,
    );
  }
  return extension.replace(/^\.?/, ".").toLowerCase();
}
