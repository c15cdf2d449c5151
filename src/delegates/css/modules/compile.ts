// Makes the sections of a CSS Module.
import {
  AssetError,
  AssetNotFoundError,
  AssetSyntaxError,
} from "../../../errors.ts";
import type {
  StepContext,
  StepResult,
} from "../../../pipeline/interface/mod.ts";
import { encodePath, sectionPath } from "../../../sources/paths.ts";
import { type Code, joinCode, type Part } from "../../../text/code.ts";
import { specifierOfSection } from "../../results.ts";
import { inlineImports } from "../inline.ts";
import { requireSheets } from "../sheets.ts";
import { cycleThrough } from "./cycles.ts";
import { isCssModule, NAMES, SCOPED } from "./paths.ts";
import { type Composed, type ModuleData, Scoper } from "./scope.ts";
import { valuesOf } from "./values.ts";

type Context = StepContext<unknown>;

/** Leaves the stylesheet as it is, and gives it its scoped rules and their names. */
export async function compileModule(context: Context): Promise<StepResult> {
  const { code } = await inlineImports(context);
  const { unscoped }: ModuleData = context.data;
  const values = await valuesOf(context, code);
  const scoper = new Scoper(context.path, code, { values, unscoped });
  if (scoper.strayComposes !== undefined) {
    throw new AssetSyntaxError('Cannot use "composes" in this rule', {
      ...scoper.placeAt(scoper.strayComposes),
      fix: "Move it to a rule whose selector is one local class",
    });
  }

  const writer = new NamesWriter(context, scoper, code);
  const names = writer.write();
  return {
    content: context.content,
    sections: {
      ...writer.sections,
      [SCOPED]: code.edit(scoper.edits),
      [NAMES]: names,
    },
  };
}

/** Writes the script. It imports the classes of other files, which it cannot know. */
class NamesWriter {
  /** For the plain stylesheets that it composes from: modules that import them. */
  readonly sections: Record<string, string> = {};
  readonly #context: Context;
  readonly #scoper: Scoper;
  readonly #code: Code;
  readonly #imports: Part[] = [];
  readonly #variables = new Map<Composed, string>();
  /** The names of those sections, by the logical path of their stylesheet. */
  readonly #wrappers = new Map<string, string>();

  constructor(context: Context, scoper: Scoper, code: Code) {
    this.#context = context;
    this.#scoper = scoper;
    this.#code = code;
  }

  write(): Code {
    const { locals, constants } = this.#scoper;
    const values = new Map<string, string>();
    for (const name of locals.keys()) {
      const terms = new Set(this.#termsOf(name, new Set()));
      values.set(name, [...terms].join(' + " " + '));
    }
    for (const [name, value] of constants) {
      values.set(name, JSON.stringify(value));
    }

    const entries = [...values].map(([name, value], index) => (
      { key: JSON.stringify(name), value, variable: `name${index}` }
    ));
    const members = entries.map(({ key, variable }) => `[${key}]: ${variable}`);
    const exports = entries.filter(({ key }) => key !== '"default"')
      .map(({ key, variable }) => `${variable} as ${key}`);
    // What it composes comes first, so that its own rules win.
    const own = `import ${specifierOfSection(this.#context.path, SCOPED)};\n`;
    return joinCode([
      ...this.#imports,
      this.#code.slice(0, 0, own),
      ...entries.map(({ variable, value }) =>
        `const ${variable} = ${value};\n`
      ),
      `export { ${exports.join(", ")} };\n`,
      `export default { ${members.join(", ")} };\n`,
    ]);
  }

  /** The expressions for the class `name`, and for all that it composes. */
  #termsOf(name: string, seen: Set<string>): string[] {
    if (seen.has(name)) return [];
    seen.add(name);

    const { locals } = this.#scoper;
    const composed = locals.get(name)!.flatMap((each) => {
      if (each.from === "global") return JSON.stringify(each.name);
      if (each.from) return this.#variableFor(each, each.from.url);
      if (locals.has(each.name)) return this.#termsOf(each.name, seen);
      throw new AssetNotFoundError(`The file has no class "${each.name}"`, {
        ...this.#scoper.placeAt(each.start),
        fix: 'Correct the name, or add "from global" or the file that has it',
      });
    });
    return [JSON.stringify(name + this.#scoper.suffixOf(name)), ...composed];
  }

  #variableFor(composed: Composed, url: string): string {
    if (this.#variables.has(composed)) return this.#variables.get(composed)!;
    const { name, start } = composed;
    const variable = `composed${this.#variables.size}`;
    const statement = `import { ${JSON.stringify(name)} as ${variable} } from ${
      this.#specifierOf(url, start)
    };\n`;
    this.#imports.push(this.#code.slice(start, start, statement));
    this.#variables.set(composed, variable);
    return variable;
  }

  #specifierOf(url: string, start: number): string {
    const context = this.#context;
    const place = this.#scoper.placeAt(start);
    const [path = context.path] = requireSheets(context, url, {
      importer: place.path,
      place: () => place,
    });
    const cycle = cycleThrough(context, path);
    if (cycle) {
      throw new AssetError(
        `Files compose from one another: ${cycle.join(" → ")}`,
        {
          ...place,
          fix: "Move the classes that they share to a further file",
        },
      );
    }
    const module = isCssModule(path) ? path : this.#wrap(path);
    return JSON.stringify(encodePath(module));
  }

  #wrap(path: string): string {
    const name = this.#wrappers.get(path) ??
      `${this.#wrappers.size}.module.css`;
    this.#wrappers.set(path, name);
    this.sections[name] = `@import "${encodePath(path)}";`;
    return sectionPath(this.#context.path, name);
  }
}
