// Replaces each `@import` with the stylesheet that it names, for steps that must
// see them as one: PostCSS, and those that scope selectors.
import { unwindStack } from "../../async.ts";
import { LIMITS } from "../../limits.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { encodePath } from "../../sources/paths.ts";
import { type Code, joinCode, type Part } from "../../text/code.ts";
import { tooManyImports } from "./import_graph.ts";
import { wrappingRules } from "./link.ts";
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
  /** The logical paths of the inlined files, except those that import the step's own. */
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
  const code = joinCode([...inliner.parts, "\n", ...inliner.keptImports]);
  return { code: hoistImports(code), paths: [...inliner.inlinedPaths] };
}

interface Importer {
  readonly path: string;
  /** The conditions of the nearest enclosing import that has any. */
  readonly conditions: string;
}

class Inliner {
  readonly parts: Part[] = [];
  /** The `@import` rules that cannot be inlined. */
  readonly keptImports: Part[] = [];
  readonly inlinedPaths = new Set<string>();
  readonly #sheets = new Map<string, Code>();
  readonly #context: StepContext<unknown>;
  /** The chain of files that are being inlined. An import of one closes a cycle. */
  readonly #ancestors = new Set<string>();
  #count = 0;

  constructor(context: StepContext<unknown>) {
    this.#context = context;
  }

  async add(code: Code, importer: Importer): Promise<void> {
    await unwindStack();
    this.#count++;
    if (this.#count > LIMITS.stylesheets) {
      throw tooManyImports(this.#context.path);
    }

    this.#ancestors.add(importer.path);
    let copiedTo = 0;
    for (const rule of importsIn(code.text)) {
      this.parts.push(code.slice(copiedTo, rule.start));
      copiedTo = rule.end;

      const url = rule.url.value;
      const paths = isLeftToBrowser(url)
        ? undefined
        : findSheets(this.#context, url, importer.path);
      // An unresolved import is kept, so that the scan reports it.
      if (paths) await this.#inlineImport(paths, rule, importer);
      else this.#keepImport(code, rule, importer);
    }
    this.parts.push(code.slice(copiedTo, code.text.length));
    this.#ancestors.delete(importer.path);
  }

  #keepImport(code: Code, rule: CssImport, importer: Importer): void {
    const end = code.text[rule.end - 1] === ";" ? rule.end - 1 : rule.end;
    const inherited = rule.conditions.text ? "" : importer.conditions;
    this.keptImports.push(
      code.slice(rule.start, end),
      inherited ? ` ${inherited};\n` : ";\n",
    );
  }

  async #inlineImport(
    paths: readonly string[],
    { conditions }: CssImport,
    importer: Importer,
  ): Promise<void> {
    const context = this.#context;
    // The files of a cycle must not absorb one another, or none would be an entry.
    if (paths.includes(context.path)) {
      for (const path of this.#ancestors) this.inlinedPaths.delete(path);
    }

    const rules = wrappingRules(conditions);
    const inherited = conditions.text || importer.conditions;
    for (const path of paths.filter((path) => !this.#ancestors.has(path))) {
      const sheet = this.#sheets.get(path) ?? await readSheet(context, path);
      this.#sheets.set(path, sheet);

      // An `@namespace` applies to its own file alone, so linking keeps it apart.
      if (hasNamespace(sheet.text)) {
        this.keptImports.push(`@import "${encodePath(path)}" ${inherited};\n`);
        continue;
      }

      this.inlinedPaths.add(path);
      this.parts.push(rules.map((rule) => `${rule} {\n`).join(""));
      await this.add(sheet, { path, conditions: inherited });
      this.parts.push("\n}".repeat(rules.length));
    }
  }
}

function hasNamespace(css: string): boolean {
  return /@namespace/i.test(css) && parseStylesheet(css).hasNamespace;
}
