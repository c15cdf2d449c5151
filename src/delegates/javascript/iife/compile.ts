// Turns one module into the body of a generator function, on its own.
//
// Up to its first `yield` the function only trades getters with the runtime,
// which is linking; its declarations are then hoisted or in their dead zone,
// just as a module's are. Resuming it is evaluation.
import { AssetError } from "../../../errors.ts";
import type { Source } from "../../../pipeline/contexts.ts";
import { outlineSource, removeStatements } from "../outline.ts";
import { versionUrls } from "../specifiers.ts";
import type { Outline, Use } from "../syntax/outline.ts";
import type { Helper, Imported, ModuleRecord } from "./record.ts";
import { rewriteLazyImports, staticRequest } from "./requests.ts";

/** Compiles `source`, and gives its links. */
export async function compileModule(source: Source): Promise<ModuleRecord> {
  const outline = outlineSource(source, true);
  const $ = unusedName(source.text);
  const helpers = new Set<Helper>();
  const { requests, stars, imports, exports } = readLinks(source, outline);

  const locals = new Map<string, number>();
  for (const { exported, local = `${$}default` } of outline.exports) {
    if (!imports.has(local) && !locals.has(local)) {
      locals.set(local, locals.size);
    }
    exports.set(exported, imports.get(local) ?? locals.get(local)!);
  }

  removeStatements(source, [...outline.links, ...outline.exportSyntax]);
  const prologue = nameDefault(source, outline, $);
  if (prologue) helpers.add("name");
  for (const use of outline.uses) {
    if (imports.has(use.name)) {
      if (use.role === "write") helpers.add("readonly");
      rewriteUse(source, use, readOf(use, $));
    } else if (use.name === "arguments") {
      // In a module this is an undeclared name; so is its replacement.
      rewriteUse(source, use, `${$}arguments`);
    } else if (use.name === "eval" && imports.size > 0) warnOfEval(source, use);
  }
  for (const { start, end } of outline.metas) {
    helpers.add("meta");
    source.replace(start, end, `${$}meta`);
  }
  for (const at of outline.falseComments) source.replace(at, at, " ");
  const lazyRequests = rewriteLazyImports(source, outline, $);
  await versionUrls(source, outline);

  const isAsync = outline.topLevelAwait !== undefined;
  const meta = helpers.has("meta")
    ? `const ${$}meta = ${$}.meta("${source.urlOf(source.path)}"); `
    : "";
  return {
    head: writeHead($, {
      isAsync,
      imports: [...imports.keys()],
      locals: [...locals.keys()],
      prologue: meta + prologue,
    }),
    requests,
    lazyRequests,
    imports: [...imports.values()],
    exports,
    stars,
    isAsync,
    helpers,
    locate: source.locator(),
  };
}

/** The start of a module's function, in which the runtime is called `$`. */
export function writeHead(
  $: string,
  { isAsync = false, imports = [], locals = [], prologue = "" }: {
    isAsync?: boolean;
    imports?: readonly string[];
    locals?: readonly string[];
    prologue?: string;
  },
): string {
  const names = imports.join(", ");
  const getters = `[${locals.map((name) => `() => ${name}`).join(", ")}]`;
  const link = imports.length > 0
    ? `let ${names}; ${$}.link(${getters}, (${$}) => [${names}] = ${$}); `
    : locals.length > 0
    ? `${$}.link(${getters}); `
    : "";
  return `${
    isAsync ? "async " : ""
  }function* (${$}) { ${link}${prologue}yield;\n`;
}

/** A prefix that no name in `text` starts with. */
function unusedName(text: string): string {
  let name = "$dr";
  while (text.includes(name)) name += "$";
  return name;
}

function readLinks(source: Source, { links }: Outline) {
  const requests = source.imports.map((path) => ({ path, suffix: "" }));
  const stars = [];
  const imports = new Map<string, Imported>();
  const exports = new Map<string, number | Imported>();
  for (const link of links) {
    const from = staticRequest(source, link);
    if (!from) continue;
    requests.push(from);
    if (link.kind === "star") stars.push(from);
    for (const { imported, name, start } of link.bindings) {
      const into = link.kind === "import" ? imports : exports;
      into.set(name, { from, name: imported, start });
    }
  }
  return { requests, stars, imports, exports };
}

/** Binds a default export that has no name; gives what must run on linking. */
function nameDefault(source: Source, outline: Outline, $: string): string {
  if (!outline.namelessDefault) return "";
  const { start, end, valueStart, nameStart } = outline.namelessDefault;
  if (nameStart !== undefined) {
    source.replace(start, valueStart, "");
    source.replace(nameStart, nameStart, ` ${$}default`);
    return `${$}.name(${$}default); `;
  }
  // As a property's value, a function or class takes the name "default".
  const mayBeNamed = !/^[\w$]+$|^[{["']/.test(
    source.text.slice(valueStart, end),
  );
  const [open, close] = mayBeNamed ? ["{ default: ", " }.default"] : ["", ""];
  source.replace(start, valueStart, `const ${$}default = ${open}`);
  source.replace(end, end, `${close};`);
  return "";
}

/** An import is bound to a getter; calling that keeps the binding live. */
function readOf({ name, role }: Use, $: string): string {
  if (role === "write") return `${$}.readonly(${name}).value`;
  return role === "construct" ? `(${name}())` : `${name}()`;
}

function rewriteUse(source: Source, use: Use, text: string): void {
  const key = use.name === "__proto__" ? '["__proto__"]' : use.name;
  source.replace(
    use.start,
    use.end,
    use.isShorthand ? `${key}: ${text}` : text,
  );
}

function warnOfEval(source: Source, { start, end }: Use): void {
  if (!/^\s*\(/.test(source.text.slice(end, end + 20))) return;
  source.warn(
    new AssetError('In "iife" mode, code run by eval cannot use imports', {
      ...source.locate(start),
      fix: 'Copy those it needs to constants, or use javascript: "importmap"',
    }),
  );
}
