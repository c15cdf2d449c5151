// `@value`: constants that a CSS Module defines, or takes from another file.
import { AssetSyntaxError, type Place, placeOf } from "../../../errors.ts";
import type { StepContext } from "../../../pipeline/interface/mod.ts";
import type { Code } from "../../../text/code.ts";
import { requireSheets } from "../sheets.ts";
import { type Statement, statementsOf } from "../statements.ts";

/** The constants of one file, by name. */
export type Values = ReadonlyMap<string, string>;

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

/** `text`, with the values for the names that it has. */
export function substitute(text: string, values: Values): string {
  return text.replace(
    /(["']).*?\1|[\w-]+/g,
    (word) => values.get(word) ?? word,
  );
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

    for (const statement of /@value/i.test(text) ? statementsOf(text) : []) {
      if (!isValueRule(statement)) continue;
      const { start, tokens, end } = statement;
      const place = placeOf(code.locate(start), path);
      const prelude = text.slice(tokens[1]?.start ?? end, end);

      const [, names, from] =
        /^([^:]+?)(?<!\s)\s+from\s+(\S+)$/s.exec(prelude) ?? [];
      const [, name, value] = /^([\w-]+)\s*:?\s*(.*)$/s.exec(prelude) ?? [];
      if (names !== undefined) {
        const url = (values.get(from!) ?? from!).replace(/^["']|["']$/g, "");
        const taken = await this.#take(names, { url, place });
        for (const [alias, value] of taken) values.set(alias, value);
      } else if (name !== undefined) {
        values.set(name, substitute(value!, values));
      } else throw badValue("The @value has no name", place);
    }

    this.#files.set(path, values);
    return values;
  }

  /** The values that a list such as `a, b as c` takes from the file at `url`. */
  async #take(
    names: string,
    { url, place }: { url: string; place: Place },
  ): Promise<Values> {
    const [path = place.path] = requireSheets(this.#context, url, {
      importer: place.path,
      place: () => place,
    });
    const offered = this.#files.has(path)
      ? this.#files.get(path)
      : await this.read(path, await this.#context.compile(path));
    if (!offered) {
      throw badValue(`"${url}" takes its values from this file in turn`, place);
    }

    return new Map(
      names.replace(/[()]/g, "").split(",").map((each) => {
        const [name = "", alias = name] = each.trim().split(/(?<!\s)\s+as\s+/);
        if (offered.has(name)) return [alias, offered.get(name)!];
        throw badValue(`"${url}" has no @value "${name}"`, place);
      }),
    );
  }
}

function badValue(reason: string, place: Place): AssetSyntaxError {
  return new AssetSyntaxError(reason, {
    ...place,
    fix: `Write "@value name: value;" or "@value name from './file.css';"`,
  });
}
