// Gives Tailwind the stylesheets and plugins that it asks for.
import {
  AssetError,
  AssetSyntaxError,
  messageOf,
  type Place,
  placeOf,
} from "../../errors.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { dirname } from "../../platform/files.ts";
import { encodePath } from "../../sources/paths.ts";
import type { Code, Edit } from "../../text/code.ts";
import {
  importsIn,
  isLeftToBrowser,
  readSheet,
  requireSheets,
} from "../css/sheets.ts";
import { importNamed } from "../project_modules.ts";

type Context = StepContext<unknown>;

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
  readonly #answers: (readonly [Request, unknown])[] = [];
  /** What each stylesheet was given for its imports. */
  readonly #imports = new Map<string, Set<string>>();
  #context: Context;

  constructor(context: Context) {
    this.#context = context;
    this.sheets.set(context.path, withPlainImports(context.code));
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

  /** Whether a later run of the step would give Tailwind all the same. */
  async holdIn(context: Context): Promise<boolean> {
    const own = withPlainImports(context.code);
    if (own.text !== this.sheets.get(context.path)!.text) return false;
    this.sheets.set(context.path, own);
    this.#context = context;

    for (const [request, before] of this.#answers) {
      const now = await this.#answer(request).catch(() => undefined);
      if (!now || essenceOf(now) !== before) return false;
    }
    return true;
  }

  /** The folder on disk that a `base` stands for. */
  folderOf(base: string): string {
    if (!this.sheets.has(base)) return base;
    const file = this.#context.fileOf(base);
    return file ? dirname(file) : this.#context.project.loadPaths[0]!;
  }

  /** Where a stylesheet has `word`, which is all that most errors tell of. */
  placeOfWord(word: string, paths = [...this.sheets.keys()]): Place {
    const pattern = new RegExp(
      `(?<![\\w-])${word.replace(/\W/g, "\\$&")}(?![\\w-])`,
    );
    for (const path of word === "" ? [] : paths) {
      const code = this.sheets.get(path);
      const offset = code?.text.search(pattern) ?? -1;
      if (offset >= 0) return placeOf(code!.locate(offset), path);
    }
    return { path: this.#context.path };
  }

  async #record(request: Request): Promise<object> {
    const answer = await this.#answer(request);
    this.#answers.push([request, essenceOf(answer)]);
    return answer;
  }

  #answer(request: Request): Promise<object> {
    return request.kind === "sheet"
      ? this.#loadSheet(request)
      : this.#loadModule(request);
  }

  async #loadSheet({ id, base }: Request): Promise<object> {
    const context = this.#context;
    const found = requireSheets(context, id, {
      importer: base,
      place: () => this.placeOfWord(id, [base]),
    });
    if (found.length !== 1) {
      const rules = found.map((path) => `@import "${encodePath(path)}";`);
      return { path: id, base, content: rules.join("\n") };
    }

    const [path] = found as [string];
    // A browser passes over the import that closes a cycle.
    if (this.#leadsTo(path, base)) return { path: id, base, content: "" };
    this.#imports.set(base, (this.#imports.get(base) ?? new Set()).add(path));

    const code = withPlainImports(await readSheet(context, path));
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

function essenceOf(answer: object): unknown {
  const { path, content, module } = answer as Record<string, unknown>;
  return module ?? `${path}\0${content}`;
}

/** Tailwind follows an import of a string, and leaves that of a `url()`. */
function withPlainImports(code: Code): Code {
  const edits = importsIn(code.text).flatMap((rule): Edit[] => {
    const { start, end, url, conditions } = rule;
    const isLeft = isLeftToBrowser(url.value);
    if (isLeft === /url\(/i.test(code.text.slice(start, url.start))) return [];

    const string = JSON.stringify(url.value);
    const target = isLeft ? `url(${string})` : string;
    const text = `@import ${target} ${conditions.text}`.trimEnd();
    return [{ start, end, text: `${text};` }];
  });
  return code.edit(edits);
}
