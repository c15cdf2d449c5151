// `@value`: constants that a CSS Module defines, or takes from another.
import type { StepContext } from "../../../pipeline/delegate.ts";
import { findSheets } from "../sheets.ts";
import { type Statement, statementsOf } from "../statements.ts";

/** What is wrong with an `@value`. Its place is that of the rule in the module. */
export class ValueError extends Error {}

/** The constants of one file, by name. */
export class Values {
  readonly all = new Map<string, string>();
  readonly #context: StepContext<unknown>;
  /** The files on the way to this one, which is the last. */
  readonly #trail: readonly string[];

  constructor(context: StepContext<unknown>, trail: readonly string[]) {
    this.#context = context;
    this.#trail = trail;
  }

  /** Reads one `@value` rule of `text`; throws if it cannot. */
  define(text: string, { tokens, end }: Statement): void {
    const prelude = text.slice(tokens[1]?.start ?? end, end);
    const [, names, source] = /^([^:]+?)\s+from\s+(\S+)$/s.exec(prelude) ?? [];
    if (names !== undefined) return this.#import(names, source!);

    const [, name, value] = /^([\w-]+)\s*:?\s*(.*)$/s.exec(prelude) ?? [];
    if (name === undefined) throw new ValueError("The @value has no name");
    this.all.set(name, this.substitute(value!));
  }

  /** `text`, with the values for the names that it has. */
  substitute(text: string): string {
    return text.replace(
      /(["']).*?\1|[\w-]+/g,
      (word) => this.all.get(word) ?? word,
    );
  }

  #import(names: string, source: string): void {
    const url = (this.all.get(source) ?? source).replace(/^["']|["']$/g, "");
    const found = findSheets(this.#context, url, this.#trail.at(-1)!);
    const [path] = Array.isArray(found) ? found : [];
    if (path === undefined) throw new ValueError(`Cannot find "${url}"`);
    if (this.#trail.includes(path)) {
      throw new ValueError(`"${url}" takes its values from this file in turn`);
    }

    const offered = this.#valuesOf(path);
    for (const each of names.replace(/[()]/g, "").split(",")) {
      const [name = "", alias = name] = each.trim().split(/\s+as\s+/);
      if (!offered.has(name)) {
        throw new ValueError(`"${url}" has no @value "${name}"`);
      }
      this.all.set(alias, offered.get(name)!);
    }
  }

  #valuesOf(path: string): ReadonlyMap<string, string> {
    const values = new Values(this.#context, [...this.#trail, path]);
    const text = this.#context.read(path) ?? "";
    for (const statement of statementsOf(text)) {
      if (isValueRule(statement)) values.define(text, statement);
    }
    return values.all;
  }
}

/** Whether `statement` is an `@value`. */
export function isValueRule({ kind, name }: Statement): boolean {
  return kind === "at-rule" && name === "value";
}
