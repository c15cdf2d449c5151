// Turns one module into the body of a generator function, on its own.
//
// Up to its first `yield` the function only trades getters with the runtime,
// which is linking; its declarations are then hoisted or in their dead zone,
// just as a module's are. Resuming it is evaluation.
import type { Code, Edit } from "../../../text/code.ts";
import { perScript, removalsOf, type Script } from "../script.ts";
import type { Outline, Use } from "../syntax/outline.ts";
import { externalName, readLinks, specifiersOf } from "./links.ts";
import { type Helper, idOf, type ModuleRecord, writeHead } from "./record.ts";

/** A module as a function. */
export interface Compiled {
  readonly record: ModuleRecord;
  /** What follows `record.head`. */
  readonly body: Code;
}

/** What a module's function depends on beside its script. */
export interface Surroundings {
  /** Its unversioned URL, which `import.meta.url` gives. */
  readonly url: string;
  /** Versions the URLs that it names. */
  readonly urlEdits: readonly Edit[];
  /** Whether a real module must follow the changes of its exports. */
  readonly reportsWrites: boolean;
  /** Whether a patch may bring it, which has a URL of its own. */
  readonly isHot: boolean;
}

const versionsOf = perScript(() => new Map<string, Compiled>());

/** Compiles `script`, unless that has been done for the same surroundings. */
export function compileModule(
  script: Script,
  surroundings: Surroundings,
): Compiled {
  const { url, urlEdits, reportsWrites, isHot } = surroundings;
  const key = urlEdits.reduce(
    (all, { text }) => all + text,
    (isHot ? "~" : reportsWrites ? "+" : "") + url,
  );
  const versions = versionsOf(script);
  if (!versions.has(key)) {
    // One version for each kind of output is all that is ever current.
    if (versions.size > 1) versions.clear();
    versions.set(key, new Compiler(script).compile(surroundings));
  }
  return versions.get(key)!;
}

class Compiler {
  readonly #script: Script;
  readonly #outline: Outline;
  /** What the runtime is called: a prefix that no name in the script has. */
  readonly #$: string;
  readonly #edits: Edit[];
  readonly #helpers = new Set<Helper>();
  /** What must run on linking. */
  #prologue = "";

  constructor(script: Script) {
    const { code: { text }, outline } = script;
    this.#script = script;
    this.#outline = outline;
    this.#$ = "$dr";
    while (text.includes(this.#$)) this.#$ += "$";
    this.#edits = removalsOf(text, [...outline.links, ...outline.exportSyntax]);
  }

  compile({ url, urlEdits, reportsWrites, isHot }: Surroundings): Compiled {
    const [script, outline, $] = [this.#script, this.#outline, this.#$];
    const links = readLinks(script, $);
    for (const [name, read] of links.externalImports) {
      this.#prologue += `const ${name} = () => ${read}; `;
    }

    this.#nameDefault();
    this.#rewriteUses();
    if (reportsWrites) this.#reportWrites();
    if (isHot) this.#rewriteComputedImports();
    this.#rewriteMetas(url);
    const lazyRequests = this.#rewriteLazyImports();
    for (const at of outline.falseComments) this.#replace(at, at, " ");

    const isAsync = outline.topLevelAwait !== undefined;
    const { requests, stars, imports, exports, locals, externals } = links;
    const head = writeHead($, {
      isAsync,
      imports: [...imports.keys()],
      locals,
      prologue: this.#prologue,
    });
    return {
      body: script.edit([...this.#edits, ...urlEdits]),
      record: {
        head,
        requests,
        lazyRequests,
        imports: [...imports.values()],
        exports,
        stars,
        externals: externals.map((url) => [externalName(url), url]),
        externalStars: links.externalStars,
        hasUnknownExports: links.externalStars.length > 0,
        specifiers: specifiersOf(script),
        isAsync,
        helpers: this.#helpers,
        locate: (offset) => script.locate(offset),
      },
    };
  }

  /** Binds a default export that has no name. */
  #nameDefault(): void {
    if (!this.#outline.namelessDefault) return;
    const { start, end, valueStart, nameStart } = this.#outline.namelessDefault;
    const name = `${this.#$}default`;
    if (nameStart !== undefined) {
      this.#replace(start, valueStart, "");
      this.#replace(nameStart, nameStart, ` ${name}`);
      this.#helpers.add("name");
      this.#prologue += `${this.#$}.name(${name}); `;
      return;
    }

    // As a property's value, a function or class takes the name "default".
    const value = this.#script.code.text.slice(valueStart, end);
    const mayBeNamed = !/^[\w$]+$|^[{["']/.test(value);
    const [open, close] = mayBeNamed ? ["{ default: ", " }.default"] : ["", ""];
    this.#replace(start, valueStart, `const ${name} = ${open}`);
    this.#replace(end, end, `${close};`);
  }

  /** An import is bound to a getter; calling that keeps the binding live. */
  #rewriteUses(): void {
    const { uses, declarations } = this.#outline;
    for (const use of uses) {
      const { name, role } = use;
      if (name === "arguments") {
        // In a module this is an undeclared name; so is its replacement.
        this.#rewriteUse(use, `${this.#$}arguments`);
      } else if (declarations.get(name)?.kind !== "import") continue;
      else if (role === "write") {
        this.#helpers.add("readonly");
        this.#rewriteUse(use, `${this.#$}.readonly(${name}).value`);
      } else {
        this.#rewriteUse(
          use,
          role === "construct" ? `(${name}())` : `${name}()`,
        );
      }
    }
  }

  /** Has each assignment to an exported variable go through a setter. */
  #reportWrites(): void {
    const { exports, declarations } = this.#outline;
    const variables = exports.flatMap(({ local }) => local ?? [])
      .filter((name) => /^(?:let|var)$/.test(declarations.get(name)!.kind));
    if (variables.length === 0) return;
    const writes = this.#script.usesOf(variables)
      .filter(({ role }) => role === "write");
    if (writes.length === 0) return;

    const $ = this.#$;
    const names = [...new Set(writes.map(({ name }) => name))];
    const accessors = names.map((name) =>
      `get ${name}() { return ${name}; }, ` +
      `set ${name}(${$}value) { ${name} = ${$}value; ${$}.changed(); }`
    );
    this.#helpers.add("changed");
    this.#prologue += `const ${$}live = { ${accessors.join(", ")} }; `;
    for (const use of writes) this.#rewriteUse(use, `${$}live.${use.name}`);
  }

  #rewriteMetas(url: string): void {
    const { metas } = this.#outline;
    if (metas.length === 0) return;
    this.#helpers.add("meta");
    this.#prologue = `const ${this.#$}meta = ${this.#$}.meta("${url}"); ` +
      this.#prologue;
    for (const { start, end } of metas) {
      this.#replace(start, end, `${this.#$}meta`);
    }
  }

  /** Hands each `import()` of a file to the runtime. */
  #rewriteLazyImports(): ModuleRecord["lazyRequests"] {
    return this.#script.lazyImports.flatMap(({ call, target }) => {
      const { start, end, specifier } = call;
      const isExternal = target.kind === "external";
      const name = JSON.stringify(isExternal ? target.url : idOf(target));
      this.#replace(specifier.start, specifier.end, name);
      if (isExternal) return [];
      this.#replace(start, end, `${this.#$}.import`);
      return [target];
    });
  }

  /** The runtime knows the URL that their relative paths start from. */
  #rewriteComputedImports(): void {
    for (const call of this.#outline.dynamicImports) {
      if (call.specifier || call.hasOptions) continue;
      this.#helpers.add("meta");
      this.#replace(call.start, call.end, `${this.#$}.importUrl`);
    }
  }

  #rewriteUse({ name, start, end, isShorthand }: Use, text: string): void {
    const key = name === "__proto__" ? '["__proto__"]' : name;
    this.#replace(start, end, isShorthand ? `${key}: ${text}` : text);
  }

  #replace(start: number, end: number, text: string): void {
    this.#edits.push({ start, end, text });
  }
}
