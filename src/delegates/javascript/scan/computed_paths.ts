// A template such as `./locales/${name}.js`, in `import()` or `new URL()`, is
// treated as a glob. It is replaced by a lookup in a table of the matching files.
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import { hasPackageScheme } from "../../../resolver/specifiers.ts";
import {
  encodePath,
  extensionOf,
  isRemote,
  relativePath,
} from "../../../sources/paths.ts";
import type { Edit } from "../../../text/code.ts";
import { escapeRegExp } from "../../../text/regexp.ts";
import { tokensAt } from "../syntax/literals.ts";
import { eatModuleBase } from "../syntax/module_expressions.ts";
import type { DynamicImport, Outline, Template } from "../syntax/outline.ts";
import { candidatesIn, locateGlob } from "./patterns.ts";

/** A template as a glob. */
interface TemplateGlob {
  /** The path, with a `*` for each run of substitutions. */
  readonly glob: string;
  /** With its question mark, or empty. */
  readonly query: string;
  /** Whether the path ends in a fixed extension. */
  readonly hasExtension: boolean;
}

/** A file that a template may name. */
interface Match {
  /** The value that the template has when it names this file. */
  readonly key: string;
  readonly path: string;
  /** Absent if its extension is not registered. */
  readonly contentType: string | undefined;
}

const SCRIPT = "text/javascript";
const SCRIPT_EXTENSION = /\.(?:[cm]?[jt]s|[jt]sx)$/;
const FIXED_EXTENSION = /^\.\w+$/;
const PATH_AND_QUERY = /^([^?]*)(.*)$/s;
const IGNORE_COMMENT = /@vite-ignore|webpackIgnore:\s*true/;
const MAY_EXPORT = /\bexports?\b/;

/** The edits that look each computed path up in a table of files. */
export async function expandComputedPaths(
  context: ScanContext,
  outline: Outline,
): Promise<Edit[]> {
  return [
    ...await expandImports(context, outline),
    ...await expandUrls(context, outline),
  ];
}

/** Whether a comment asks that the `import()` be left to the browser. */
export function isOptedOut(
  text: string,
  { end, argument }: DynamicImport,
): boolean {
  return IGNORE_COMMENT.test(text.slice(end, argument.start));
}

async function expandImports(
  context: ScanContext,
  outline: Outline,
): Promise<Edit[]> {
  const edits: Edit[] = [];
  for (const call of outline.dynamicImports) {
    const template = outline.templates.get(call.argument.start);
    const isWholeArgument = template?.end === call.argument.end;
    if (!isWholeArgument || isOptedOut(context.text, call)) continue;

    const glob = globOf(template);
    const matches = (await matchesOf(context, glob))
      .filter((match) => isMeantByImport(match, glob));
    if (matches.length === 0) continue;

    const worksAsWritten = glob.hasExtension && glob.query === "" &&
      await arePlainEntries(context, matches);
    if (worksAsWritten && context.options.sharesScope) continue;

    const table = writeTable(matches, (path) => {
      const url = encodePath(path) + glob.query;
      return `() => import(${JSON.stringify(url)})`;
    });
    // A bracket at the start of a statement would continue the one before.
    const text = `Object((path) => ${table}[path]?.() ?? import(path))`;
    edits.push({ start: call.start, end: call.end, text });
  }
  return edits;
}

/** Any script is; another file only if the template spells out its extension. */
function isMeantByImport(
  { contentType }: Match,
  { hasExtension, query }: TemplateGlob,
): boolean {
  if (contentType === SCRIPT) return true;
  return hasExtension && (contentType !== undefined || query !== "");
}

/** Whether all are scripts that are served anyway, and that export nothing. */
async function arePlainEntries(
  context: ScanContext,
  matches: readonly Match[],
): Promise<boolean> {
  for (const { path, contentType } of matches) {
    if (contentType !== SCRIPT || !context.isEntry(path)) return false;
    if (MAY_EXPORT.test(await context.read(path))) return false;
  }
  return true;
}

async function expandUrls(
  context: ScanContext,
  outline: Outline,
): Promise<Edit[]> {
  const edits: Edit[] = [];
  for (const { name, role, end } of outline.uses) {
    if (name !== "URL" || role !== "construct") continue;
    const template = urlTemplateAt(context.text, end, outline);
    if (!template) continue;

    const glob = globOf(template);
    const matches = (await matchesOf(context, glob))
      .filter((match) => isMeantByUrl(match, glob));
    if (matches.length === 0) continue;

    const table = writeTable(matches, (path) => {
      const url = encodePath(relativePath(context.path, path)) + glob.query;
      return `new URL(${JSON.stringify(url)}, import.meta.url)`;
    });
    const lookup = `((path) => ${table}[path] ?? path)`;
    edits.push(
      { start: template.start, end: template.start, text: `${lookup}(` },
      { start: template.end, end: template.end, text: ")" },
    );
  }
  return edits;
}

/** The template, if `(template, import.meta.url)` follows `offset`. */
function urlTemplateAt(
  text: string,
  offset: number,
  { templates }: Outline,
): Template | undefined {
  const p = tokensAt(text, offset);
  if (!p.eat("(")) return undefined;
  const template = templates.get(p.start);
  if (!template) return undefined;
  return eatModuleBase(tokensAt(text, template.end)) ? template : undefined;
}

function isMeantByUrl(
  { contentType }: Match,
  { hasExtension }: TemplateGlob,
): boolean {
  // A page keeps its URL, as it may be the one that loads this script.
  if (contentType === "text/html") return false;
  // A template with no extension is only meant for images and the like.
  return hasExtension || (contentType !== undefined && contentType !== SCRIPT);
}

function writeTable(
  matches: readonly Match[],
  writeValue: (path: string) => string,
): string {
  const members = matches.map(({ key, path }) =>
    `${JSON.stringify(key)}: ${writeValue(path)}`
  );
  return `({ __proto__: null, ${members.join(", ")} })`;
}

/** The files that a template may name. A substitution never matches a `/`. */
async function matchesOf(
  context: ScanContext,
  { glob, query, hasExtension }: TemplateGlob,
): Promise<Match[]> {
  // A path from the root, or on another host, may be a route of the server.
  const isLocal = !glob.startsWith("/") &&
    (!isRemote(glob) || hasPackageScheme(glob));
  if (!isLocal || !glob.includes("*") || query.includes("*")) return [];
  const located = await locateGlob(context, glob);
  if (!located) return [];

  const literals = located.pattern.split("*")
    .map(escapeRegExp);
  const pattern = new RegExp(`^${literals.join("([^/]*)")}$`);

  const matches = new Map<string, Match>();
  for (const path of candidatesIn(context, located.folder)) {
    const contentType = context.find(path, path)?.contentType;
    const name = path.slice(located.folder.length + 1);
    const spellings = contentType === SCRIPT
      ? spellingsOfScript(name, hasExtension)
      : [name];

    for (const spelling of spellings) {
      const values = pattern.exec(spelling)?.slice(1);
      if (!values) continue;
      const key = glob.replace(/\*/g, () => values.shift()!) + query;
      // A file's real name wins over another file's alternative spelling.
      if (spelling === name || !matches.has(key)) {
        matches.set(key, { key, path, contentType });
      }
    }
  }
  return [...matches.values()];
}

/** `a.ts` may also be written `a`, or `a.js` in a template with an extension. */
function spellingsOfScript(name: string, hasExtension: boolean): string[] {
  const stem = name.replace(SCRIPT_EXTENSION, "");
  return hasExtension ? [name, `${stem}.js`, stem] : [name, stem];
}

function globOf({ pieces }: Template): TemplateGlob {
  const [, path = "", query = ""] = PATH_AND_QUERY.exec(pieces.join("*"))!;
  const glob = path.replace(/\*+/g, "*");
  return { glob, query, hasExtension: FIXED_EXTENSION.test(extensionOf(glob)) };
}
