// The result of scanning a script. It is the same for every linker.
import { AssetError, type Place, placeOf } from "../../errors.ts";
import type { Module } from "../../pipeline/interface/mod.ts";
import type { Code, Edit } from "../../text/code.ts";
import type { DirectiveResults } from "../sprockets/follow.ts";
import {
  type DynamicImport,
  hasModuleSyntax,
  type Link,
  type Literal,
  type Outline,
  type Statement,
  type Use,
} from "./syntax/outline.ts";
import { parse } from "./syntax/parse.ts";

/** How a page or another script loads a script by its URL. */
export type Load =
  /** A classic `<script>` tag, which may be turned into a module's. */
  | "classic"
  /** `nomodule`, or a classic worker: it cannot become a module. */
  | "classic-only"
  /** A `<script type="module">`, or an inline import that binds no names. */
  | "module"
  /** A worker that may be a module. */
  | "worker"
  /** An import that the browser follows, which needs its exports. */
  | "import"
  /** The loader of islands, which needs its exports and has no import map. */
  | "island"
  /** A Sprockets directive publishes it, for templates to load. */
  | "linked"
  /** Something takes its URL, for an unknown use. */
  | "url";

/** A script that is loaded by its URL, and how. */
export interface LoadedScript {
  readonly path: string;
  readonly load: Load;
}

/**
 * The form in which a file is imported as a value, as in
 * `import text from "./a.txt?raw"`.
 */
export type ValueForm =
  | "url"
  | "raw"
  | "inline"
  /** A `CSSStyleSheet`, as `with { type: "css" }` asks for. */
  | "sheet"
  | "worker"
  | "sharedworker"
  | "worker-url"
  | "json";

/**
 * A file that is imported. With another query or fragment, it is another
 * module.
 */
export interface FileTarget {
  readonly kind: "script" | "stylesheet" | ValueForm;
  readonly path: string;
  readonly suffix: string;
  /** The part of the suffix that is not meant for Darkroom. */
  readonly urlSuffix: string;
}

/** What an import names: a file, a URL left to the browser, or an empty module. */
export type Target =
  | FileTarget
  | { readonly kind: "external"; readonly url: string }
  | { readonly kind: "empty" };

/** A static import or re-export. */
export interface Import {
  readonly link: Link;
  readonly target: Target;
}

/** An `import()` of a plain string. */
export interface LazyImport {
  readonly call: DynamicImport & { readonly specifier: Literal };
  /**
   * If the specifier does not resolve, this is external: it is left to the
   * browser.
   */
  readonly target: Target;
  /** Present if the specifier does not resolve. */
  readonly miss?: {
    readonly error: AssetError;
    readonly warning: AssetError;
    /** Whether the code handles the failure. */
    readonly isOptional: boolean;
  };
}

/** A `new URL("…", import.meta.url)`. */
export interface UrlUse {
  readonly literal: Literal;
  /** The logical path, even if nothing is there. */
  readonly path: string;
  readonly suffix: string;
  /** Whether, as it is written, it may be a route of the server and not a file. */
  readonly mayBeRoute: boolean;
  /** Present if the URL is used to start a worker. */
  readonly worker: "plain" | "service" | undefined;
  /** Present if it names a script. */
  readonly load: Load | undefined;
}

/** A use of a feature that some linker does not support. */
export interface Feature {
  /** Completes "Cannot …". */
  readonly what: string;
  readonly place: Place;
}

/** A file's module system. `umd` also runs where there is no `module`. */
export type Format = "module" | "commonjs" | "umd" | "script";

/** The arguments of `new Script`. */
export interface ScriptParts {
  readonly path: string;
  /** Its text, with globs and constants expanded. Offsets are into this. */
  readonly code: Code;
  readonly outline: Outline;
  /** Edits that remove what is only valid at the start or end of a file. */
  readonly cleanups: readonly Edit[];
  /** Why it cannot be parsed as a module, if it cannot. */
  readonly moduleError: AssetError | undefined;
  /** The first use of `import.meta` that was expanded. */
  readonly expandedMeta: Feature | undefined;
  /** The logical paths that its delegate's rules import. */
  readonly ruleImports: readonly string[];
  readonly imports: readonly Import[];
  readonly lazyImports: readonly LazyImport[];
  readonly urls: readonly UrlUse[];
  /** The workers that it starts with a plain string as their URL. */
  readonly workers: readonly LoadedScript[];
  /** The result of following its directives, under the `sprockets` option. */
  readonly directives: DirectiveResults | undefined;
}

const COMMONJS_NAME = /^(?:require|module|exports)$/;

/**
 * What follows such a name in CommonJS code: `require("x")`, `module.exports =`
 * or `defineProperty(exports, "__esModule"`.
 */
const COMMONJS_USE = /^\s*(?:\(\s*["'`]|\.\s*\w+\s*[=.[]|,\s*["']__esModule)/;

/** One scanned script. See `ScriptParts` for the fields that are copied from it. */
export class Script {
  readonly path: string;
  readonly code: Code;
  readonly outline: Outline;
  readonly moduleError: AssetError | undefined;
  readonly expandedMeta: Feature | undefined;
  readonly ruleImports: readonly string[];
  readonly imports: readonly Import[];
  readonly lazyImports: readonly LazyImport[];
  readonly urls: readonly UrlUse[];
  readonly workers: readonly LoadedScript[];
  /** Present if its directives make it a bundle of classic scripts. */
  readonly requirements: DirectiveResults["requirements"];
  /** The logical paths that its directives publish. */
  readonly linked: readonly string[];
  /** The results of `perScript` functions. */
  readonly derived: unknown[] = [];
  readonly #cleanups: readonly Edit[];
  #format: Format | undefined;

  constructor(parts: ScriptParts) {
    this.path = parts.path;
    this.code = parts.code;
    this.outline = parts.outline;
    this.moduleError = parts.moduleError;
    this.expandedMeta = parts.expandedMeta;
    this.ruleImports = parts.ruleImports;
    this.imports = parts.imports;
    this.lazyImports = parts.lazyImports;
    this.urls = parts.urls;
    this.workers = parts.workers;
    this.requirements = parts.directives?.requirements;
    this.linked = parts.directives?.linked ?? [];
    this.#cleanups = parts.cleanups;
  }

  /** Whether it has syntax that only a module may have. */
  get isModule(): boolean {
    return hasModuleSyntax(this.outline) || this.expandedMeta !== undefined;
  }

  /** Whether it exports anything. */
  get hasExports(): boolean {
    return this.outline.exports.length > 0 ||
      this.outline.links.some(({ kind }) => kind !== "import");
  }

  /** Its module system, as a bundler would detect it. */
  get format(): Format {
    this.#format ??= this.#findFormat();
    return this.#format;
  }

  /** Whether the name at `offset` is the operand of `typeof`. */
  isTypeofAt(offset: number): boolean {
    const before = this.code.text.slice(Math.max(0, offset - 20), offset);
    return /\btypeof[\s(]*$/.test(before);
  }

  #findFormat(): Format {
    if (this.isModule) return "module";

    const { uses, declarations } = this.outline;
    const nodeUses = uses.filter(({ name }) =>
      COMMONJS_NAME.test(name) && !declarations.has(name)
    );
    if (nodeUses.length === 0) return "script";
    if (nodeUses.some(({ start }) => this.isTypeofAt(start))) return "umd";

    const { text } = this.code;
    const isCommonJs = nodeUses.some(({ end }) =>
      COMMONJS_USE.test(text.slice(end, end + 80))
    );
    return isCommonJs ? "commonjs" : "script";
  }

  /** Where the character at `offset` was written. */
  locate(offset: number): Place {
    return placeOf(this.code.locate(offset), this.path);
  }

  /** An error that points at `offset`. */
  errorAt(
    offset: number,
    problem: { reason: string; fix: string },
  ): AssetError {
    const { reason, fix } = problem;
    return new AssetError(reason, { ...this.locate(offset), fix });
  }

  /** Its code with its cleanups and a linker's `edits` applied. */
  edit(edits: readonly Edit[]): Code {
    return this.code.edit([...this.#cleanups, ...edits]);
  }

  /**
   * The uses of `names` that no inner scope shadows. This parses the script
   * again.
   */
  usesOf(names: readonly string[]): Outline["uses"] {
    const isModule = this.moduleError === undefined;
    return parse(this.code.text, { isModule, watch: names }).uses
      .filter(({ name }) => names.includes(name));
  }
}

/**
 * The scanned script of a module; `undefined` for other types, or if its
 * delegate has no scanner.
 */
export function scriptOf({ facts }: Module): Script | undefined {
  return facts instanceof Script ? facts : undefined;
}

/** The target of a plain import of the script at a logical path. */
export function scriptTarget(path: string): FileTarget {
  return { kind: "script", path, suffix: "", urlSuffix: "" };
}

/** Whether `target` is a file in the load paths or in a package. */
export function isFile(target: Target): target is FileTarget {
  return "path" in target;
}

/** Removes `import` and `export` syntax without merging what surrounds it. */
export function removalsOf(
  text: string,
  statements: readonly Statement[],
): Edit[] {
  return statements.map(({ start, end, separates }) => {
    if (separates) return { start, end, text: ";" };
    const startsLine = start === 0 || text[start - 1] === "\n";
    const lineBreak = /^\r?\n/.exec(text.slice(end, end + 2))?.[0] ?? "";
    return { start, end: startsLine ? end + lineBreak.length : end, text: "" };
  });
}

/** Replaces one use of a name with `text`. In `{ name }`, the key is kept. */
export function replaceUse(
  { name, start, end, isShorthand }: Use,
  text: string,
): Edit {
  if (!isShorthand) return { start, end, text };
  // A plain `__proto__: value` would set the prototype, which the shorthand
  // does not.
  const key = name === "__proto__" ? '["__proto__"]' : name;
  return { start, end, text: `${key}: ${text}` };
}

let slotCount = 0;

/** Memoizes `compute` for each script, for as long as the script lives. */
export function perScript<T extends object>(
  compute: (script: Script) => T,
): (script: Script) => T {
  // Thousands of entries in weak maps would slow every garbage collection.
  const slot = slotCount++;
  return (script) => {
    script.derived[slot] ??= compute(script);
    return script.derived[slot] as T;
  };
}
