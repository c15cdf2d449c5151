import {
  type Check,
  checkOptions,
  FUNCTION,
  listOf,
  RECORD,
  recordOf,
  STRING,
} from "../../arguments.ts";
import type { BuildOptions } from "../../options.ts";
import { logicalPath, packageOf } from "../../sources/paths.ts";
import type { Delegate, Step } from "../interface/mod.ts";

/** A checked delegate, with all that it inherits folded in. */
export interface Language extends Delegate<unknown> {
  readonly contentType: string;
  /** The language that `compile` hands over to. */
  readonly next: Language | undefined;
  /** Whether it stands for a file of a public folder. */
  readonly isPublic?: boolean;
  /** Whether its files are bytes, even if they hold text. */
  readonly isVerbatim?: boolean;
}

const CONTENT_TYPE: Check = [
  'a media type such as "text/plain"',
  (v) => typeof v === "string" && /^[\w.+-]+\/[\w.+-]+(;[\w =;.+-]+)?$/.test(v),
];
const PATTERN: Check = ["a RegExp", (value) => value instanceof RegExp];
const DELEGATE: Record<keyof Delegate, Check> = {
  extends: RECORD,
  contentType: CONTENT_TYPE,
  extension: [
    'an extension such as ".js"',
    (value) => typeof value === "string" && /^(?:-\w+)?\.\w+$/.test(value),
  ],
  partial: PATTERN,
  provides: ["an object of functions", recordOf(FUNCTION)],
  charset: FUNCTION,
  import: RECORD,
  reference: RECORD,
  parse: RECORD,
  scan: FUNCTION,
  compile: RECORD,
  transforms: ["an array of steps", Array.isArray],
  section: RECORD,
  plan: FUNCTION,
  link: FUNCTION,
  finalize: RECORD,
  lower: RECORD,
  minify: RECORD,
  mapComment: FUNCTION,
};
const RULE = { pattern: PATTERN, handler: FUNCTION };
const STEP_NAMES = [
  "compile",
  "section",
  "finalize",
  "lower",
  "minify",
] as const;
const STEP = {
  library: STRING,
  version: STRING,
  when: FUNCTION,
  handler: FUNCTION,
};

/** Knows the language of each file extension. */
export class Registry {
  /** Goes up with each registration, after which all is built afresh. */
  version = 0;
  /** What gives the text of each asset that a delegate supplies, by path. */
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
    const language = resolve(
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
    for (let dot = -1; (dot = name.indexOf(".", dot + 1)) >= 0;) {
      const language = this.#languages.get(name.slice(dot));
      if (language) return language;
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
  if (
    typeof extension !== "string" ||
    !/^\.?[^\s./\\]+(\.[^\s./\\]+)*$/.test(extension)
  ) {
    throw new TypeError(
      `Cannot register "${extension}": an extension looks like ".css"`,
    );
  }
  return extension.replace(/^\.?/, ".").toLowerCase();
}

function resolve(delegate: Delegate<unknown>): Language {
  const own = inherit(delegate);
  const next = own.compile?.delegate && resolve(own.compile.delegate);
  const contentType = own.contentType ?? next?.contentType;
  if (contentType === undefined) {
    throw new TypeError(
      'A delegate needs "contentType", "extends" or "compile.delegate"',
    );
  }
  // What happens after compiling is up to the language compiled to.
  const { plan, link, finalize, lower, minify, mapComment } = next ?? own;
  return {
    ...own,
    contentType,
    next,
    plan,
    link,
    mapComment,
    finalize: own.finalize ?? finalize,
    lower: own.lower ?? lower,
    minify: own.minify ?? minify,
  };
}

function inherit(delegate: Delegate<unknown>): Delegate<unknown> {
  check(delegate);
  if (!delegate.extends) return delegate;
  const parent = inherit(delegate.extends);
  const parse = { ...parent.parse, ...delegate.parse };
  // What the parent served and how it finished do not suit another language.
  const superseded = delegate.compile?.delegate &&
    {
      contentType: undefined,
      transforms: undefined,
      finalize: undefined,
      lower: undefined,
      minify: undefined,
    };
  return { ...parent, ...superseded, ...delegate, parse };
}

function check(delegate: Delegate<unknown>): void {
  checkOptions(delegate, DELEGATE, "delegate.");
  checkRule(delegate.import, "import", "path");
  checkRule(delegate.reference, "reference", "quoted");
  for (const [name, rule] of Object.entries(delegate.parse ?? {})) {
    checkRule(rule, `parse.${name}`);
  }
  for (const name of STEP_NAMES) checkStep(delegate[name], name);
  for (const step of delegate.transforms ?? []) checkStep(step, "transforms");
}

function checkStep(step: Step<unknown> | undefined, name: string): void {
  if (!step) return;
  const checks = name === "compile" ? { ...STEP, delegate: RECORD } : STEP;
  checkOptions(step, checks, `delegate.${name}.`);
  if (!step.handler) throw new TypeError(`Step "${name}" needs a "handler"`);
}

function checkRule(
  rule: { pattern: RegExp } | undefined,
  name: string,
  group?: string,
): void {
  if (rule === undefined) return;
  checkOptions(rule, RULE, `delegate.${name}.`);
  if (!rule.pattern) throw new TypeError(`Rule "${name}" needs a "pattern"`);
  if (group && !rule.pattern.source.includes(`(?<${group}>`)) {
    throw new TypeError(`The "${name}" pattern needs a group (?<${group}>…)`);
  }
}
