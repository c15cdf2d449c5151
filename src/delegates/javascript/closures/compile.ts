// Turns one module into the body of a generator function, on its own.
//
// Up to its first `yield` the function only trades getters with the runtime,
// which is linking; its declarations are then hoisted or in their dead zone,
// just as a module's are. Resuming it is evaluation.
import { type Code, deferredCode, type Edit } from "../../../text/code.ts";
import { perScript, removalsOf, replaceUse, type Script } from "../script.ts";
import type { Outline, Use } from "../syntax/outline.ts";
import { externalName, readLinks, specifiersOf } from "./links.ts";
import { type Helper, idOf, type ModuleRecord, writeHead } from "./record.ts";

/** A module, compiled to a generator function. */
export interface Compiled {
  readonly record: ModuleRecord;
  /** What follows `record.head`. */
  readonly body: Code;
}

/** All that a compiled module depends on, besides its script. */
export interface CompileSettings {
  /** Its unversioned URL, which becomes `import.meta.url`. */
  readonly url: string;
  /** The edits that fingerprint the URLs in its code. */
  readonly urlEdits: readonly Edit[];
  /** Whether assigning to an export must update the entry's real exports. */
  readonly reportsWrites: boolean;
  /** Whether it may arrive in a hot patch, whose URL is not the module's. */
  readonly isHot: boolean;
}

/** A name, number, array, object or string: surely no anonymous function. */
const NEVER_ANONYMOUS = /^[\w$]+$|^[{["']/;

const versionsOf = perScript(() => new Map<string, Compiled>());

/** Compiles `script`. The result is cached for the same settings. */
export function compileModule(
  script: Script,
  settings: CompileSettings,
): Compiled {
  const versions = versionsOf(script);
  const key = cacheKeyOf(settings);
  const cached = versions.get(key);
  if (cached) return cached;

  // At most two are current: one for classic scripts, and one for modules.
  if (versions.size > 1) versions.clear();

  // The edits are most of what compiling allocates, and only a source map needs
  // them again. So they are dropped, and worked out anew if one is made.
  const compile = (): Compiled => new Compiler(script).compile(settings);
  const { record, body } = compile();
  const compiled = {
    record,
    body: deferredCode(body.text, () => compile().body),
  };
  versions.set(key, compiled);
  return compiled;
}

function cacheKeyOf(settings: CompileSettings): string {
  let key = settings.url;
  for (const { text } of settings.urlEdits) key += text;
  if (settings.isHot) return `~${key}`;
  return settings.reportsWrites ? `+${key}` : key;
}

class Compiler {
  readonly #script: Script;
  readonly #outline: Outline;
  /** The runtime's name, and the prefix of added names. The script lacks it. */
  readonly #$: string;
  readonly #edits: Edit[];
  readonly #helpers = new Set<Helper>();
  /** Statements that run on linking, before the `yield`. */
  #prologue = "";

  constructor(script: Script) {
    const { outline } = script;
    const { text } = script.code;
    this.#script = script;
    this.#outline = outline;
    this.#$ = "$dr";
    while (text.includes(this.#$)) this.#$ += "$";
    this.#edits = removalsOf(text, [...outline.links, ...outline.exportSyntax]);
  }

  compile({ url, urlEdits, reportsWrites, isHot }: CompileSettings): Compiled {
    const script = this.#script;
    const outline = this.#outline;
    const links = readLinks(script, this.#$);
    for (const [name, read] of links.externalImports) {
      this.#prologue += `const ${name} = () => ${read}; `;
    }

    this.#nameDefault();
    this.#rewriteUses();
    if (reportsWrites) this.#reportWrites();
    if (isHot) this.#rewriteComputedImports();
    this.#rewriteMetas(url);
    const lazyRequests = this.#rewriteLazyImports();
    // A classic script would read `<!--` as the start of a comment.
    for (const at of outline.falseComments) this.#replace(at, at, " ");

    const isAsync = outline.topLevelAwait !== undefined;
    const { requests, stars, imports, exports, locals, externals } = links;
    const head = writeHead(this.#$, {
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
    const needsName = !NEVER_ANONYMOUS.test(value);
    const [open, close] = needsName ? ["{ default: ", " }.default"] : ["", ""];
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
        continue;
      }
      if (declarations.get(name)?.kind !== "import") continue;

      if (role === "write") {
        this.#helpers.add("readonly");
        this.#rewriteUse(use, `${this.#$}.readonly(${name}).value`);
      } else if (role === "construct") {
        this.#rewriteUse(use, `(${name}())`);
      } else {
        this.#rewriteUse(use, `${name}()`);
      }
    }
  }

  /** Routes each assignment to an exported variable through a setter. */
  #reportWrites(): void {
    const { exports, declarations } = this.#outline;
    const variables = exports.flatMap(({ local }) => local ?? [])
      .filter((name) => {
        const { kind } = declarations.get(name)!;
        return kind === "let" || kind === "var";
      });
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

  /** Routes each `import()` of a file through the runtime; returns the files. */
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

  /**
   * Routes each `import()` of a computed path through the runtime, which
   * resolves it against the bundle's URL and not against a patch's.
   */
  #rewriteComputedImports(): void {
    for (const call of this.#outline.dynamicImports) {
      if (call.specifier || call.hasOptions) continue;
      this.#helpers.add("meta");
      this.#replace(call.start, call.end, `${this.#$}.importUrl`);
    }
  }

  #rewriteUse(use: Use, text: string): void {
    this.#edits.push(replaceUse(use, text));
  }

  #replace(start: number, end: number, text: string): void {
    this.#edits.push({ start, end, text });
  }
}
