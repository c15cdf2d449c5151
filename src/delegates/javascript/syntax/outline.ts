// What the parser keeps of a file: no tree, only what bundling has to touch.
import type { Range } from "../../../text/code.ts";
import type { MapComment } from "./tokenizer.ts";

/** A string literal; its range includes the quotes. */
export interface Literal extends Range {
  readonly value: string;
}

/** A statement that bundling removes. */
export interface Statement extends Range {
  /** Whether its neighbours would merge without it, so a `;` must replace it. */
  readonly separates: boolean;
}

/** One name that an `import` or `export … from` takes from another module. */
export interface Binding {
  /** The name that the other module exports; `undefined` for its namespace. */
  readonly imported: string | undefined;
  /** The local name of an import, or the exported name of a re-export. */
  readonly name: string;
  readonly start: number;
}

/** An `import`, `export … from` or `export * from` statement. */
export interface Link extends Statement {
  readonly kind: "import" | "re-export" | "star";
  readonly specifier: Literal;
  /** The `type` among its import attributes. */
  readonly type: string | undefined;
  readonly bindings: readonly Binding[];
}

/** A top-level name that is exported. */
export interface Export {
  readonly exported: string;
  /** `undefined` for a default export that has no name. */
  readonly local: string | undefined;
  readonly start: number;
}

/** An `export default` of an expression, or of a declaration with no name. */
export interface NamelessDefault extends Range {
  /** Where the value starts. */
  readonly valueStart: number;
  /** For a function declaration, which is hoisted: where a name would go. */
  readonly nameStart: number | undefined;
}

/** A name declared at the top level. */
export interface Declaration {
  /** `lexical` is a `const`, `using`, class or parameter. */
  readonly kind: "var" | "let" | "function" | "lexical" | "import";
  readonly start: number;
}

/** A use of a watched name that no inner scope shadows. */
export interface Use extends Range {
  readonly name: string;
  /** `construct` is a name directly after `new`, as in `new name.Member()`. */
  role: "read" | "write" | "construct";
  /** Whether it is also a key, as in `{ name }`. */
  isShorthand: boolean;
}

/** An `import()`. The range is that of the keyword. */
export interface DynamicImport extends Range {
  /** The argument, if that is one plain string. */
  readonly specifier: Literal | undefined;
  /** Whether its argument is a literal that starts with `./`, `../` or `/`. */
  readonly looksLocal: boolean;
  /** The range of its first argument. */
  readonly argument: Range;
  /** Where the whole call ends. */
  readonly callEnd: number;
  /** Whether a second argument gives import attributes. */
  readonly hasOptions: boolean;
  /** Whether `.catch` follows it. */
  readonly isCaught: boolean;
}

/** A template with substitutions that is a call's first argument. */
export interface Template extends Range {
  /** The text around the substitutions, as written. */
  readonly pieces: readonly string[];
}

/** A `new URL("…", import.meta.url)`. */
export interface UrlOfFile {
  readonly specifier: Literal;
  /** The offset of the name `URL`. */
  readonly start: number;
}

/** The outline of one file. */
export interface Outline {
  readonly links: Link[];
  readonly exports: Export[];
  /** `export {…}` statements, and the keywords before named declarations. */
  readonly exportSyntax: Statement[];
  namelessDefault: NamelessDefault | undefined;
  readonly declarations: Map<string, Declaration>;
  /** The uses of imported names, and of the few globals that bundling needs. */
  readonly uses: Use[];
  readonly dynamicImports: DynamicImport[];
  /** Each `import.meta`. */
  readonly metas: Range[];
  readonly urls: UrlOfFile[];
  /** Templates with a `/` before their first substitution, by start offset. */
  readonly templates: Map<number, Template>;
  /** The `try` blocks that have a `catch`. */
  readonly tryBlocks: Range[];
  readonly mapComments: Map<number, MapComment>;
  /** The offset of `!` in each `<!--`, which a classic script reads as a comment. */
  readonly falseComments: ReadonlySet<number>;
  /** The most operators, calls or property accesses in a row, and where. */
  longestChain: { readonly length: number; readonly end: number };
  /** Where the nesting first goes past what Rolldown survives. */
  tooDeepAt: number | undefined;
  /** Where the first top-level `await` is. */
  topLevelAwait: number | undefined;
  /** Whether the file starts with `"use strict"`. */
  isStrict: boolean;
}

/** Whether the file has syntax that is only valid in a module. */
export function hasModuleSyntax(outline: Outline): boolean {
  const { links, exportSyntax, metas, namelessDefault, topLevelAwait } =
    outline;
  return links.length + exportSyntax.length + metas.length > 0 ||
    namelessDefault !== undefined || topLevelAwait !== undefined;
}

/** Whether the code at `offset` is in a `try` block that has a `catch`. */
export function isInTry({ tryBlocks }: Outline, offset: number): boolean {
  return tryBlocks.some(({ start, end }) => start < offset && offset < end);
}
