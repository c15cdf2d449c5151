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
import { specifierOfSection } from "../../compiler_steps.ts";
import { inlineImports } from "../inline.ts";
import { requireSheets } from "../sheets.ts";
import { type Composed, findComposesCycle } from "./composes.ts";
import { isCssModule, NAMES, SCOPED } from "./paths.ts";
import { type ModuleData, Scoper } from "./scope.ts";
import { valuesOf } from "./values.ts";

type Context = StepContext<unknown>;

/** Leaves the stylesheet as it is, and adds sections for its scoped rules and names. */
export async function compileModule(context: Context): Promise<StepResult> {
  const { code } = await inlineImports(context);
  const { unscoped }: ModuleData = context.data;
  const values = await valuesOf(context, code);
  const scoper = new Scoper(context.path, code, { values, unscoped });
  if (scoper.misplacedComposes !== undefined) {
    throw new AssetSyntaxError('Cannot use "composes" in this rule', {
      ...scoper.placeAt(scoper.misplacedComposes),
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

/** Writes the script that exports the names. It imports those of other files. */
class NamesWriter {
  /** A CSS Module for each plain stylesheet that is composed from, which imports it. */
  readonly sections: Record<string, string> = {};
  readonly #context: Context;
  readonly #scoper: Scoper;
  readonly #code: Code;
  readonly #imports: Part[] = [];
  readonly #variables = new Map<Composed, string>();
  /** The names of the `sections`, by the logical path of their stylesheet. */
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
      const expressions = new Set(this.#expressionsOf(name, new Set()));
      values.set(name, [...expressions].join(' + " " + '));
    }
    for (const [name, value] of constants) {
      values.set(name, JSON.stringify(value));
    }

    const entries = [...values].map(([name, value], index) => (
      { key: JSON.stringify(name), value, variable: `name${index}` }
    ));
    const members = entries.map(({ key, variable }) => `[${key}]: ${variable}`);
    const exports = entries
      .filter(({ key }) => key !== '"default"')
      .map(({ key, variable }) => `${variable} as ${key}`);

    // Composed files are imported first, so that this file's rules win.
    const rules = specifierOfSection(this.#context.path, SCOPED);
    return joinCode([
      ...this.#imports,
      this.#code.slice(0, 0, `import ${rules};\n`),
      ...entries.map(({ variable, value }) =>
        `const ${variable} = ${value};\n`
      ),
      `export { ${exports.join(", ")} };\n`,
      `export default { ${members.join(", ")} };\n`,
    ]);
  }

  /** The expressions for the class `name`, and for all that it composes. */
  #expressionsOf(name: string, seen: Set<string>): string[] {
    if (seen.has(name)) return [];
    seen.add(name);

    const { locals } = this.#scoper;
    const composed = locals.get(name)!.flatMap((other) => {
      if (other.from === "global") return JSON.stringify(other.name);
      if (other.from) return this.#importClass(other, other.from.url);
      if (locals.has(other.name)) return this.#expressionsOf(other.name, seen);
      throw new AssetNotFoundError(`The file has no class "${other.name}"`, {
        ...this.#scoper.placeAt(other.start),
        fix: 'Correct the name, or add "from global" or the file that has it',
      });
    });
    return [JSON.stringify(name + this.#scoper.suffixOf(name)), ...composed];
  }

  /** Imports a class of the file at `url`, and returns the variable that holds it. */
  #importClass(composed: Composed, url: string): string {
    if (this.#variables.has(composed)) return this.#variables.get(composed)!;

    const { name, start } = composed;
    const variable = `composed${this.#variables.size}`;
    const binding = `${JSON.stringify(name)} as ${variable}`;
    const specifier = this.#specifierOf(url, start);
    const statement = `import { ${binding} } from ${specifier};\n`;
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

    const cycle = findComposesCycle(context, path);
    if (cycle) {
      throw new AssetError(
        `Files compose from one another: ${cycle.join(" → ")}`,
        {
          ...place,
          fix: "Move the classes that they share to a further file",
        },
      );
    }

    const module = isCssModule(path) ? path : this.#wrapAsModule(path);
    return JSON.stringify(encodePath(module));
  }

  #wrapAsModule(path: string): string {
    const name = this.#wrappers.get(path) ??
      `${this.#wrappers.size}.module.css`;
    this.#wrappers.set(path, name);
    this.sections[name] = `@import "${encodePath(path)}";`;
    return sectionPath(this.#context.path, name);
  }
}
