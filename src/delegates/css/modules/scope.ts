// Renames what is local to a CSS Module, and gathers what it exports.
import { type Place, placeOf } from "../../../errors.ts";
import type { Code, Edit, Range } from "../../../text/code.ts";
import { quickHash } from "../../../text/quick_hash.ts";
import { type Statement, statementsOf, type Token } from "../statements.ts";
import { CssTokenizer } from "../tokenizer.ts";
import { Animations, isAnimation } from "./animations.ts";
import { type Composed, isComposes, parseComposes } from "./composes.ts";
import { scopeSelector } from "./selectors.ts";
import { isValueRule, substitute, type Values } from "./values.ts";

/** What an earlier step of a module may leave in its scratch object. */
export interface ModuleData {
  /** Names that are exported as they are, since the module did not write them. */
  unscoped?: ReadonlySet<string> | undefined;
}

/** A rule whose block is open. */
interface Block {
  readonly isGlobal: boolean;
  /** The names of its selectors, if each is one local class and no more. */
  readonly classes?: readonly string[] | undefined;
  /** A `switch` (a bare `:global` or `:local`) loses its braces; an `export` is removed. */
  readonly role?: "switch" | "export" | "keyframes";
}

const KEYFRAMES = /^(?:-\w+-)?keyframes$/;
const COMMENTS_SPACES_AND_LOCAL = /\/\*[^]*?\*\/|:local\b\(?|[\s)]/g;

/** Finds the local names of one CSS Module, and the edits that scope them. */
export class Scoper {
  /** The local names, each with the classes that it composes. */
  readonly locals = new Map<string, Composed[]>();
  /** The constants that `@value` and `:export` define, by name. */
  readonly constants: Map<string, string>;
  readonly edits: Edit[] = [];
  /** The offset of the first `composes` in a rule that is not one local class. */
  misplacedComposes: number | undefined;
  readonly #path: string;
  readonly #code: Code;
  readonly #text: string;
  readonly #values: Values;
  readonly #blocks: Block[] = [{ isGlobal: false }];
  readonly #keyframes = new Set<string>();
  readonly #animations: Animations;
  /** Appended to each local name. It hashes the path, so no edit changes it. */
  readonly #suffix: string;
  readonly #unscoped: ReadonlySet<string>;

  constructor(
    path: string,
    code: Code,
    { values = new Map(), unscoped = new Set() }:
      & { values?: Values }
      & ModuleData = {},
  ) {
    this.#suffix = `_${quickHash(path).slice(0, 8)}`;
    this.#unscoped = unscoped;
    this.#animations = new Animations(code.text);
    this.#path = path;
    this.#code = code;
    this.#text = code.text;
    this.#values = values;
    this.constants = new Map(values);

    for (const statement of statementsOf(code.text)) this.#read(statement);

    // This comes last, as an animation may come before its `@keyframes`.
    for (const range of this.#animations.words()) {
      if (this.#keyframes.has(this.#nameAt(range))) this.#localize(range);
    }
  }

  /** What is appended to the local `name` in the scoped rules. */
  suffixOf(name: string): string {
    return this.#unscoped.has(name) ? "" : this.#suffix;
  }

  /** Where the character at `offset` was written. */
  placeAt(offset: number): Place {
    return placeOf(this.#code.locate(offset), this.#path);
  }

  #read(statement: Statement): void {
    const { kind, ending, endingStart } = statement;
    const outer = this.#blocks.at(-1)!;
    let inner: Block = { isGlobal: outer.isGlobal };
    if (kind === "selector") inner = this.#readSelector(statement, outer);
    else if (kind === "at-rule") inner = this.#readAtRule(statement, outer);
    else if (kind === "declaration") this.#readDeclaration(statement, outer);

    if (ending === "{") this.#blocks.push(inner);
    if (ending !== "}") return;
    const { role } = this.#blocks.pop()!;
    if (role === "switch" || role === "export") {
      this.#remove({ start: endingStart, end: endingStart + 1 });
    }
  }

  #readSelector(statement: Statement, outer: Block): Block {
    const { tokens, start, end, endingStart } = statement;
    const written = this.#text.slice(start, end);
    if (outer.role === "keyframes") return { isGlobal: true };
    if (written === ":export") {
      this.#remove({ start, end: endingStart + 1 });
      return { isGlobal: true, role: "export" };
    }

    const selector = scopeSelector(this.#text, tokens, outer.isGlobal);
    const { locals, edits, endsGlobal: isGlobal, isBareSwitch } = selector;
    const isNested = this.#blocks.some((block) => "classes" in block);
    if (isBareSwitch && isNested) {
      this.edits.push({ start, end, text: "&" });
      return { isGlobal };
    }
    if (isBareSwitch) {
      this.#remove({ start, end: endingStart + 1 });
      return { isGlobal, role: "switch" };
    }

    this.edits.push(...edits);
    const names = locals.map((range) => this.#localize(range));
    const mayCompose = !isNested && this.#isClassList(written, locals);
    return { isGlobal, classes: mayCompose ? names : undefined };
  }

  /** Whether `selector` only lists its `locals` as classes, as `.a, :local(.b)` does. */
  #isClassList(selector: string, locals: readonly Range[]): boolean {
    const classes = locals.map(({ start, end }) =>
      `.${this.#text.slice(start, end)}`
    );
    return selector.replace(COMMENTS_SPACES_AND_LOCAL, "") === classes.join();
  }

  #readAtRule(statement: Statement, { isGlobal }: Block): Block {
    const { name, tokens: [, ...prelude] } = statement;
    if (isValueRule(statement)) {
      this.#removeStatement(statement);
    } else if (KEYFRAMES.test(name)) {
      this.#readKeyframesName(prelude, isGlobal);
      return { isGlobal, role: "keyframes" };
    } else if (name === "scope") {
      const { locals, edits } = scopeSelector(this.#text, prelude, isGlobal);
      this.edits.push(...edits);
      for (const range of locals) this.#localize(range);
    } else {
      this.#substituteValues(prelude);
    }
    return { isGlobal };
  }

  #readKeyframesName(prelude: readonly Token[], isInGlobal: boolean): void {
    const name = prelude.findLast(({ type }) => type === "name");
    if (!name) return;

    // The name may be wrapped, as in `@keyframes :global(spin)`.
    const prefix = { start: prelude[0]!.start, end: name.start };
    this.#remove(prefix);
    this.#remove({ start: name.end, end: prelude.at(-1)!.end });

    const prefixText = this.#text.slice(prefix.start, prefix.end);
    const mode = /global|local/.exec(prefixText)?.[0];
    const isGlobal = mode ? mode === "global" : isInGlobal;
    if (!isGlobal) this.#keyframes.add(this.#localize(name));
  }

  #readDeclaration(statement: Statement, block: Block): void {
    const { name, tokens: [key, , ...value], end } = statement;
    if (block.role === "export") {
      const text = this.#text.slice(value[0]?.start ?? end, end);
      this.constants.set(this.#nameAt(key!), substitute(text, this.#values));
      return this.#removeStatement(statement);
    }
    if (isComposes(name)) return this.#readComposes(statement, block);

    this.#substituteValues(value);
    this.#animations.add(name, value);
    if (isAnimation(name)) this.#removeSwitches(value);
  }

  /** Removes `global()` and `local()` from around the names in an animation. */
  #removeSwitches(value: readonly Token[]): void {
    for (const [index, token] of value.entries()) {
      const word = this.#text.slice(token.start, token.end);
      const isSwitch = word === "global(" || word === "local(";
      if (!isSwitch || value[index + 2]?.type !== ")") continue;

      const hasColon = value[index - 1]?.type === ":";
      const start = hasColon ? token.start - 1 : token.start;
      this.#remove({ start, end: token.end });
      this.#remove(value[index + 2]!);
    }
  }

  #readComposes(statement: Statement, { classes }: Block): void {
    const { start, tokens: [, , ...value] } = statement;
    if (!classes) {
      this.misplacedComposes ??= start;
      return;
    }
    this.#removeStatement(statement);

    const composed = parseComposes(value, (token) => this.#nameAt(token));
    for (const name of classes) this.locals.get(name)!.push(...composed);
  }

  /** Appends the suffix to the name in `range`, and returns the name as written. */
  #localize(range: Range): string {
    const name = this.#nameAt(range);
    if (!this.locals.has(name)) this.locals.set(name, []);
    const text = this.suffixOf(name);
    this.edits.push({ start: range.end, end: range.end, text });
    return name;
  }

  #substituteValues(tokens: readonly Token[]): void {
    for (const { type, start, end } of tokens) {
      if (type !== "name") continue;
      const text = this.#values.get(this.#text.slice(start, end));
      if (text) this.edits.push({ start, end, text });
    }
  }

  /** The name or string in `range`, without its escapes. */
  #nameAt({ start, end }: Range): string {
    const written = this.#text.slice(start, end);
    const tokenizer = new CssTokenizer(written);
    tokenizer.next();
    return /name|string/.test(tokenizer.token) ? tokenizer.value : written;
  }

  #removeStatement({ start, ending, endingStart }: Statement): void {
    const end = ending === ";" ? endingStart + 1 : endingStart;
    this.#remove({ start, end });
  }

  #remove({ start, end }: Range): void {
    if (start < end) this.edits.push({ start, end, text: "" });
  }
}
