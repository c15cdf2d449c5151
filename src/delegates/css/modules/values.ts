// `@value`: constants that a CSS Module defines, or takes from another file.
import { AssetSyntaxError, type Place, placeOf } from "../../../errors.ts";
import type { StepContext } from "../../../pipeline/interface/mod.ts";
import type { Code } from "../../../text/code.ts";
import { requireSheets } from "../sheets.ts";
import { type Statement, statementsOf } from "../statements.ts";

/** The constants of one file, by name. */
export type Values = ReadonlyMap<string, string>;

/** Such as `a, b as c from "./x.css"`. Captures the names and the file. */
const IMPORT = /^([^:]+?)(?<!\s)\s+from\s+(\S+)$/s;
/** Such as `gap: 1px`, with or without the colon. Captures the name and the value. */
const DEFINITION = /^([\w-]+)\s*:?\s*(.*)$/s;
const STRING_OR_WORD = /(["']).*?\1|[\w-]+/g;

/** The constants of the stylesheet that a step works on, whose text is `code`. */
export function valuesOf(
  context: StepContext<unknown>,
  code: Code,
): Promise<Values> {
  return new ValueReader(context).read(context.path, code);
}

/** Whether `statement` is an `@value`. */
export function isValueRule({ kind, name }: Statement): boolean {
  return kind === "at-rule" && name === "value";
}

/** Replaces each name in `text` with its value, except within strings. */
export function substitute(text: string, values: Values): string {
  return text.replace(STRING_OR_WORD, (word) => values.get(word) ?? word);
}

class ValueReader {
  readonly #context: StepContext<unknown>;
  /** By logical path; `undefined` for a file that is still being read. */
  readonly #files = new Map<string, Values | undefined>();

  constructor(context: StepContext<unknown>) {
    this.#context = context;
  }

  async read(path: string, code: Code): Promise<Values> {
    const { text } = code;
    const values = new Map<string, string>();
    this.#files.set(path, undefined);

    const statements = /@value/i.test(text) ? statementsOf(text) : [];
    for (const statement of statements) {
      if (!isValueRule(statement)) continue;
      const { start, tokens, end } = statement;
      const place = placeOf(code.locate(start), path);
      const prelude = text.slice(tokens[1]?.start ?? end, end);

      const [, names, from] = IMPORT.exec(prelude) ?? [];
      if (names !== undefined) {
        // The file may itself be given by the name of a value.
        const url = (values.get(from!) ?? from!).replace(/^["']|["']$/g, "");
        const imported = await this.#import(names, { url, place });
        for (const [alias, value] of imported) values.set(alias, value);
        continue;
      }

      const [, name, value] = DEFINITION.exec(prelude) ?? [];
      if (name === undefined) throw badValue("The @value has no name", place);
      values.set(name, substitute(value!, values));
    }

    this.#files.set(path, values);
    return values;
  }

  /** The values that a list such as `a, b as c` takes from the file at `url`. */
  async #import(
    names: string,
    { url, place }: { url: string; place: Place },
  ): Promise<Values> {
    const [path = place.path] = requireSheets(this.#context, url, {
      importer: place.path,
      place: () => place,
    });
    const defined = this.#files.has(path)
      ? this.#files.get(path)
      : await this.read(path, await this.#context.compile(path));
    if (!defined) {
      throw badValue(`"${url}" takes its values from this file in turn`, place);
    }

    const imported = new Map<string, string>();
    for (const item of names.replace(/[()]/g, "").split(",")) {
      const [name = "", alias = name] = item.trim().split(/(?<!\s)\s+as\s+/);
      if (!defined.has(name)) {
        throw badValue(`"${url}" has no @value "${name}"`, place);
      }
      imported.set(alias, defined.get(name)!);
    }
    return imported;
  }
}

function badValue(reason: string, place: Place): AssetSyntaxError {
  return new AssetSyntaxError(reason, {
    ...place,
    fix: `Write "@value name: value;" or "@value name from './file.css';"`,
  });
}
