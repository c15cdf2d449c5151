// Puts imported stylesheets in the place of their `@import`, for a step that
// must see them as one: PostCSS, and whatever scopes selectors.
import { unwindStack } from "../../async.ts";
import { LIMITS } from "../../limits.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { encodePath } from "../../sources/paths.ts";
import { type Code, joinCode, type Part } from "../../text/code.ts";
import { tooManyImports } from "./cascade.ts";
import { wrappers } from "./link.ts";
import type { CssImport } from "./outline.ts";
import { parseStylesheet } from "./parse.ts";
import {
  findSheets,
  hoistImports,
  importsIn,
  isLeftToBrowser,
  readSheet,
} from "./sheets.ts";

/** A stylesheet with all that it imports. */
export interface Inlined {
  readonly code: Code;
  /** The logical paths of the files that were put in, and do not import this one. */
  readonly paths: readonly string[];
}

/** The content of a step, with its imports inlined. */
export async function inlineImports(
  context: StepContext<unknown>,
): Promise<Inlined> {
  if (importsIn(context.content).length === 0) {
    return { code: context.code, paths: [] };
  }
  const inliner = new Inliner(context);
  await inliner.add(context.code, { path: context.path, conditions: "" });
  const code = joinCode([...inliner.parts, "\n", ...inliner.external]);
  return { code: hoistImports(code), paths: [...inliner.inlined] };
}

interface Importer {
  readonly path: string;
  /** Those of the nearest import around it that has any. */
  readonly conditions: string;
}

class Inliner {
  readonly parts: Part[] = [];
  /** The imports that stay imports. */
  readonly external: Part[] = [];
  readonly inlined = new Set<string>();
  readonly #sheets = new Map<string, Code>();
  readonly #context: StepContext<unknown>;
  /** The files on the way to the present one. Importing one again does nothing. */
  readonly #open = new Set<string>();
  #count = 0;

  constructor(context: StepContext<unknown>) {
    this.#context = context;
  }

  async add(code: Code, importer: Importer): Promise<void> {
    await unwindStack();
    if (++this.#count > LIMITS.stylesheets) {
      throw tooManyImports(this.#context.path);
    }

    this.#open.add(importer.path);
    let kept = 0;
    for (const rule of importsIn(code.text)) {
      this.parts.push(code.slice(kept, rule.start));
      kept = rule.end;
      const { value } = rule.url;
      const found = !isLeftToBrowser(value) &&
        findSheets(this.#context, value, importer.path);
      // One that names nothing gets its error where it is bundled.
      if (Array.isArray(found)) await this.#follow(found, rule, importer);
      else this.#leave(code, rule, importer);
    }
    this.parts.push(code.slice(kept, code.text.length));
    this.#open.delete(importer.path);
  }

  #leave(code: Code, rule: CssImport, importer: Importer): void {
    const end = code.text[rule.end - 1] === ";" ? rule.end - 1 : rule.end;
    const inherited = rule.conditions.text ? "" : importer.conditions;
    this.external.push(
      code.slice(rule.start, end),
      inherited ? ` ${inherited};\n` : ";\n",
    );
  }

  async #follow(
    found: readonly string[],
    { conditions }: CssImport,
    importer: Importer,
  ): Promise<void> {
    const context = this.#context;
    if (found.includes(context.path)) {
      for (const path of this.#open) this.inlined.delete(path);
    }

    const rules = wrappers(conditions);
    const inherited = conditions.text || importer.conditions;
    for (const path of found.filter((each) => !this.#open.has(each))) {
      const sheet = this.#sheets.get(path) ?? await readSheet(context, path);
      this.#sheets.set(path, sheet);
      // A namespace holds for its own file alone, which bundling sees to.
      if (
        /@namespace/i.test(sheet.text) &&
        parseStylesheet(sheet.text).hasNamespace
      ) {
        this.external.push(`@import "${encodePath(path)}" ${inherited};\n`);
        continue;
      }

      this.inlined.add(path);
      this.parts.push(rules.map((rule) => `${rule} {\n`).join(""));
      await this.add(sheet, { path, conditions: inherited });
      this.parts.push("\n}".repeat(rules.length));
    }
  }
}
