// Sorts a module's imports and exports into what linking needs.
import { type Script, scriptTarget } from "../script.ts";
import {
  idOf,
  type Imported,
  type ModuleRecord,
  type Request,
} from "./record.ts";

/** The links of a script. */
export interface Links
  extends
    Pick<ModuleRecord, "requests" | "stars" | "exports" | "externalStars"> {
  /** What it imports from the bundle, by local name. */
  readonly imports: ReadonlyMap<string, Imported>;
  /** The expressions that its own getters read. */
  readonly locals: readonly string[];
  /** The URLs that it imports, which are left to the browser. */
  readonly externals: readonly string[];
  /** The expression for each name that it imports from those. */
  readonly externalImports: ReadonlyMap<string, string>;
}

/** Reads the links of `script`, in which the runtime is called `$`. */
export function readLinks(script: Script, $: string): Links {
  const requests: Request[] = script.ruleImports.map(scriptTarget);
  const stars: Request[] = [];
  const externals: string[] = [];
  const externalStars: string[] = [];
  const imports = new Map<string, Imported>();
  const externalImports = new Map<string, string>();
  const exports = new Map<string, number | Imported>();
  const slots = new Map<string, number>();
  const slotOf = (expression: string): number =>
    slots.get(expression) ?? slots.set(expression, slots.size).size - 1;

  for (const { link: { kind, bindings }, target } of script.imports) {
    if (target.kind === "external") {
      externals.push(target.url);
      if (kind === "star") externalStars.push(target.url);
      for (const { imported, name } of bindings) {
        const member = imported === undefined
          ? ""
          : `[${JSON.stringify(imported)}]`;
        const read = externalName(target.url) + member;
        if (kind === "import") externalImports.set(name, read);
        else exports.set(name, slotOf(read));
      }
      continue;
    }

    requests.push(target);
    if (kind === "star") stars.push(target);
    for (const { imported, name, start } of bindings) {
      const into = kind === "import" ? imports : exports;
      into.set(name, { from: target, name: imported, start });
    }
  }

  for (const { exported, local = `${$}default` } of script.outline.exports) {
    exports.set(
      exported,
      imports.get(local) ?? slotOf(externalImports.get(local) ?? local),
    );
  }
  const locals = [...slots.keys()];
  return {
    requests,
    stars,
    imports,
    exports,
    locals,
    externals,
    externalStars,
    externalImports,
  };
}

/** The id of each import of `script` by its specifier, if it may accept one. */
export function specifiersOf(script: Script): ModuleRecord["specifiers"] {
  const mayAccept = script.outline.metas.length > 0 &&
    /\baccept\s*\(/.test(script.code.text);
  if (!mayAccept) return undefined;
  const all = [
    ...script.imports.map(({ link, target }) =>
      [link.specifier, target] as const
    ),
    ...script.lazyImports.map(({ call, target }) =>
      [call.specifier, target] as const
    ),
  ];
  return Object.fromEntries(
    all.flatMap(([{ value }, target]) =>
      target.kind === "external" ? [] : [[value, idOf(target)]]
    ),
  );
}

/** The name under which a file imports the namespace of the module at `url`. */
export function externalName(url: string): string {
  const escape = (mark: string) => `$${mark.charCodeAt(0).toString(36)}_`;
  return `$dr_${url.replace(/[^a-z\d]/gi, escape)}`;
}
