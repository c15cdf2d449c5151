// Sorts a module's imports and exports into what linking needs.
import { type Script, scriptTarget, type Target } from "../script.ts";
import {
  idOf,
  type Imported,
  type ModuleRecord,
  type Request,
} from "./record.ts";

/** The imports and exports of a script. */
export interface Links
  extends
    Pick<ModuleRecord, "requests" | "stars" | "exports" | "externalStars"> {
  /** What it imports from the bundle, by local name. */
  readonly imports: ReadonlyMap<string, Imported>;
  /** The expressions that the getters of its exports read. */
  readonly locals: readonly string[];
  /** The URLs that it imports, which are left to the browser. */
  readonly externals: readonly string[];
  /** By local name: the expression that reads an import from such a URL. */
  readonly externalImports: ReadonlyMap<string, string>;
}

const ACCEPT_CALL = /\baccept\s*\(/;

/** Reads the imports and exports of `script`. `$` is the runtime's name. */
export function readLinks(script: Script, $: string): Links {
  const requests: Request[] = script.ruleImports.map(scriptTarget);
  const stars: Request[] = [];
  const externals: string[] = [];
  const externalStars: string[] = [];
  const imports = new Map<string, Imported>();
  const externalImports = new Map<string, string>();
  const exports = new Map<string, number | Imported>();

  // Exports of the same expression share a getter.
  const slots = new Map<string, number>();
  function slotOf(expression: string): number {
    if (!slots.has(expression)) slots.set(expression, slots.size);
    return slots.get(expression)!;
  }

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
      const binding = { from: target, name: imported, start };
      if (kind === "import") imports.set(name, binding);
      else exports.set(name, binding);
    }
  }

  for (const { exported, local = `${$}default` } of script.outline.exports) {
    const reExport = imports.get(local);
    if (reExport) exports.set(exported, reExport);
    else exports.set(exported, slotOf(externalImports.get(local) ?? local));
  }

  return {
    requests,
    stars,
    imports,
    exports,
    locals: [...slots.keys()],
    externals,
    externalStars,
    externalImports,
  };
}

/**
 * The id that each specifier in `script` resolves to. Only a script that may
 * call `import.meta.hot.accept` needs this; others get `undefined`.
 */
export function specifiersOf(script: Script): ModuleRecord["specifiers"] {
  const mayAccept = script.outline.metas.length > 0 &&
    ACCEPT_CALL.test(script.code.text);
  if (!mayAccept) return undefined;

  const entries: [specifier: string, id: string][] = [];
  function add(specifier: string, target: Target): void {
    if (target.kind !== "external") entries.push([specifier, idOf(target)]);
  }
  for (const { link, target } of script.imports) {
    add(link.specifier.value, target);
  }
  for (const { call, target } of script.lazyImports) {
    add(call.specifier.value, target);
  }
  return Object.fromEntries(entries);
}

/** The name under which a file imports the namespace of the module at `url`. */
export function externalName(url: string): string {
  const escape = (mark: string) => `$${mark.charCodeAt(0).toString(36)}_`;
  return `$dr_${url.replace(/[^a-z\d]/gi, escape)}`;
}
