// Gives Tailwind the stylesheets and plugins that it asks for.
import {
  AssetError,
  AssetSyntaxError,
  messageOf,
  type Place,
  placeOf,
} from "../../errors.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { dirname } from "../../platform/paths.ts";
import { encodePath } from "../../sources/paths.ts";
import type { Code, Edit } from "../../text/code.ts";
import { escapeRegExp } from "../../text/regexp.ts";
import {
  importsIn,
  isLeftToBrowser,
  readSheet,
  requireSheets,
} from "../css/sheets.ts";
import { importNamed } from "../project_modules.ts";

type Context = StepContext<unknown>;

/** A call of Tailwind's to `loadStylesheet` or `loadModule`. */
interface Request {
  readonly kind: "sheet" | "module";
  readonly id: string;
  readonly base: string;
}

/**
 * What one compiler was made from. Tailwind hands back the `base` that it was
 * given for a file: ours is a stylesheet's logical path, or a module's folder.
 */
export class CompilerInputs {
  /** Each stylesheet as Tailwind got it, by logical path. */
  readonly sheets = new Map<string, Code>();
  /** Each request so far, with the identity of its answer. */
  readonly #answers: (readonly [Request, unknown])[] = [];
  /** The logical paths that each stylesheet imports, to detect cycles. */
  readonly #imports = new Map<string, Set<string>>();
  #context: Context;

  constructor(context: Context) {
    this.#context = context;
    this.sheets.set(context.path, normalizeImports(context.code));
  }

  /** The text and the options for `compile`. */
  get arguments(): [css: string, options: object] {
    const { path } = this.#context;
    return [this.sheets.get(path)!.text, {
      base: path,
      from: path,
      loadStylesheet: (id: string, base: string) =>
        this.#record({ kind: "sheet", id, base }),
      loadModule: (id: string, base: string) =>
        this.#record({ kind: "module", id, base }),
    }];
  }

  /** Whether a later run would give Tailwind the same inputs. Adopts its `context`. */
  async isUpToDate(context: Context): Promise<boolean> {
    const code = normalizeImports(context.code);
    if (code.text !== this.sheets.get(context.path)!.text) return false;
    this.sheets.set(context.path, code);
    this.#context = context;

    for (const [request, identity] of this.#answers) {
      const answer = await this.#answer(request).catch(() => undefined);
      if (!answer || identityOf(answer) !== identity) return false;
    }
    return true;
  }

  /** The folder on disk that a `base` stands for. */
  folderOf(base: string): string {
    if (!this.sheets.has(base)) return base;
    const file = this.#context.fileOf(base);
    return file ? dirname(file) : this.#context.project.loadPaths[0]!;
  }

  /** Where a stylesheet has `word`, as most of Tailwind's errors give no place. */
  placeOfWord(word: string, paths = [...this.sheets.keys()]): Place {
    if (word === "") return { path: this.#context.path };

    const pattern = new RegExp(
      `(?<![\\w-])${escapeRegExp(word)}(?![\\w-])`,
    );
    for (const path of paths) {
      const code = this.sheets.get(path);
      const offset = code?.text.search(pattern) ?? -1;
      if (offset >= 0) return placeOf(code!.locate(offset), path);
    }
    return { path: this.#context.path };
  }

  async #record(request: Request): Promise<object> {
    const answer = await this.#answer(request);
    this.#answers.push([request, identityOf(answer)]);
    return answer;
  }

  #answer(request: Request): Promise<object> {
    return request.kind === "sheet"
      ? this.#loadSheet(request)
      : this.#loadModule(request);
  }

  async #loadSheet({ id, base }: Request): Promise<object> {
    const context = this.#context;
    const paths = requireSheets(context, id, {
      importer: base,
      place: () => this.placeOfWord(id, [base]),
    });
    // Tailwind takes one file for an import, so a glob becomes a list of imports.
    if (paths.length !== 1) {
      const rules = paths.map((path) => `@import "${encodePath(path)}";`);
      return { path: id, base, content: rules.join("\n") };
    }

    const [path] = paths as [string];
    // An import that closes a cycle is ignored, as it is by browsers.
    if (this.#leadsTo(path, base)) return { path: id, base, content: "" };
    this.#imports.set(base, (this.#imports.get(base) ?? new Set()).add(path));

    const code = normalizeImports(await readSheet(context, path));
    this.sheets.set(path, code);
    return { path, base: path, content: code.text };
  }

  #leadsTo(from: string, to: string): boolean {
    const reached = new Set([from]);
    for (const path of reached) {
      for (const next of this.#imports.get(path) ?? []) reached.add(next);
    }
    return reached.has(to);
  }

  async #loadModule({ id, base }: Request): Promise<object> {
    const folder = this.folderOf(base);
    try {
      const { file, value } = await importNamed(this.#context, {
        specifier: id,
        folder,
      });
      return { path: id, base: file ? dirname(file) : folder, module: value };
    } catch (cause) {
      if (cause instanceof AssetError) throw cause;
      throw new AssetSyntaxError(messageOf(cause), {
        ...this.placeOfWord(id, [base]),
        fix: "Add the file, or correct the path",
        cause,
      });
    }
  }
}

/** A value that is identical for two answers if they are the same to Tailwind. */
function identityOf(answer: object): unknown {
  const { path, content, module } = answer as Record<string, unknown>;
  return module ?? `${path}\0${content}`;
}

/**
 * Tailwind inlines `@import "…"` and leaves `@import url(…)` to the browser.
 * Rewrites each import to the form that suits its URL.
 */
function normalizeImports(code: Code): Code {
  const edits = importsIn(code.text).flatMap((rule): Edit[] => {
    const { start, end, url, conditions } = rule;
    const isExternal = isLeftToBrowser(url.value);
    const usesUrlFunction = /url\(/i.test(code.text.slice(start, url.start));
    if (isExternal === usesUrlFunction) return [];

    const string = JSON.stringify(url.value);
    const target = isExternal ? `url(${string})` : string;
    const text = `@import ${target} ${conditions.text}`.trimEnd();
    return [{ start, end, text: `${text};` }];
  });
  return code.edit(edits);
}
