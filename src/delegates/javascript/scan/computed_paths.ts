// A template with a fixed folder, in `import()` or `new URL()`, stands for each
// file that it could name. It is looked up among them when the code runs.
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import { hasPackageScheme } from "../../../resolver/specifiers.ts";
import {
  encodePath,
  extensionOf,
  isRemote,
  relativePath,
} from "../../../sources/paths.ts";
import type { Edit } from "../../../text/code.ts";
import { tokensAt } from "../syntax/literals.ts";
import { eatModuleBase } from "../syntax/module_expressions.ts";
import type { Outline, Template } from "../syntax/outline.ts";
import { candidatesIn, locateGlob } from "./patterns.ts";

/** A file, and what the template comes to when it names that file. */
interface Choice {
  readonly key: string;
  readonly path: string;
  /** Absent if its extension is not registered. */
  readonly contentType: string | undefined;
}

const SCRIPT = "text/javascript";
const SCRIPT_ENDING = String.raw`\.(?:[cm]?[jt]s|[jt]sx)`;

/** Puts a table of the files before each such template. */
export async function expandComputedPaths(
  source: ScanContext,
  outline: Outline,
): Promise<Edit[]> {
  return [
    ...await expandImports(source, outline),
    ...await expandUrls(source, outline),
  ];
}

/** Whether a comment asks that the `import()` be left to the browser. */
export function isOptedOut(
  text: string,
  { end, argument }: Outline["dynamicImports"][number],
): boolean {
  return /@vite-ignore|webpackIgnore:\s*true/.test(
    text.slice(end, argument.start),
  );
}

async function expandImports(
  source: ScanContext,
  outline: Outline,
): Promise<Edit[]> {
  const edits: Edit[] = [];
  for (const call of outline.dynamicImports) {
    const template = outline.templates.get(call.argument.start);
    const isWhole = template?.end === call.argument.end;
    if (!isWhole || isOptedOut(source.text, call)) continue;

    const { query } = globOf(template);
    const isImportable = ({ contentType }: Choice): boolean =>
      contentType === SCRIPT ||
      hasEnding(template) && (contentType !== undefined || query !== "");
    const choices = (await choicesOf(source, template)).filter(isImportable);
    if (choices.length === 0) continue;
    const worksAsWritten = hasEnding(template) && query === "" &&
      await arePlainEntries(source, choices);
    if (worksAsWritten && source.options.sharesScope) continue;

    const table = writeTable(
      choices,
      (path) => `() => import(${JSON.stringify(encodePath(path) + query)})`,
    );
    // A bracket at the start of a statement would continue the one before.
    const text = `Object((path) => ${table}[path]?.() ?? import(path))`;
    edits.push({ start: call.start, end: call.end, text });
  }
  return edits;
}

/** Whether all are scripts that are served anyway, and only run for their effects. */
async function arePlainEntries(
  source: ScanContext,
  choices: readonly Choice[],
): Promise<boolean> {
  for (const { path, contentType } of choices) {
    const isPlain = contentType === SCRIPT && source.isEntry(path) &&
      !/\bexports?\b/.test(await source.read(path));
    if (!isPlain) return false;
  }
  return true;
}

async function expandUrls(
  source: ScanContext,
  outline: Outline,
): Promise<Edit[]> {
  const edits: Edit[] = [];
  for (const { name, role, end } of outline.uses) {
    if (name !== "URL" || role !== "construct") continue;
    const p = tokensAt(source.text, end);
    const template = p.eat("(") && outline.templates.get(p.start);
    if (!template || !eatModuleBase(tokensAt(source.text, template.end))) {
      continue;
    }

    // A name that is left wholly open is only meant for images and their like;
    // and a page keeps its URL, as it may be the one that loads this script.
    const isMeant = ({ contentType }: Choice): boolean =>
      contentType !== "text/html" &&
      (hasEnding(template) ||
        contentType !== undefined && contentType !== SCRIPT);
    const choices = (await choicesOf(source, template)).filter(isMeant);
    if (choices.length === 0) continue;
    const { query } = globOf(template);
    const table = writeTable(choices, (path) => {
      const url = encodePath(relativePath(source.path, path)) + query;
      return `new URL(${JSON.stringify(url)}, import.meta.url)`;
    });
    edits.push(
      {
        ...template,
        end: template.start,
        text: `((path) => ${table}[path] ?? path)(`,
      },
      { ...template, start: template.end, text: ")" },
    );
  }
  return edits;
}

function writeTable(
  choices: readonly Choice[],
  writeValue: (path: string) => string,
): string {
  const members = choices.map(({ key, path }) =>
    `${JSON.stringify(key)}: ${writeValue(path)}`
  );
  return `({ __proto__: null, ${members.join(", ")} })`;
}

/** Each substitution stands for part of one name, and never for a folder more. */
async function choicesOf(
  source: ScanContext,
  template: Template,
): Promise<Choice[]> {
  const { glob, query } = globOf(template);
  // What starts at the root or on another host may be the server's to answer.
  const isOurs = !glob.startsWith("/") &&
    (!isRemote(glob) || hasPackageScheme(glob));
  const isFixed = glob.includes("*") && !query.includes("*");
  const located = isOurs && isFixed && await locateGlob(source, glob);
  if (!located) return [];

  const body = located.pattern.split("*")
    .map((literal) => literal.replace(/\W/g, "\\$&")).join("([^/]*)");
  const pattern = new RegExp(`^${body}$`);
  const withoutEnding = new RegExp(`${SCRIPT_ENDING}$`);
  const choices = new Map<string, Choice>();

  for (const path of candidatesIn(source, located.folder)) {
    const { contentType } = source.find(path, path) ?? {};
    const isScript = contentType === SCRIPT;
    const name = path.slice(located.folder.length + 1);
    const stem = name.replace(withoutEnding, "");

    for (const each of isScript ? [name, `${stem}.js`, stem] : [name]) {
      const values = pattern.exec(each)?.slice(1);
      if (!values || each !== name && each !== stem && !hasEnding(template)) {
        continue;
      }
      const key = glob.replace(/\*/g, () => values.shift()!) + query;
      if (each === name || !choices.has(key)) {
        choices.set(key, { key, path, contentType });
      }
    }
  }
  return [...choices.values()];
}

function globOf({ pieces }: Template): { glob: string; query: string } {
  const [, glob = "", query = ""] = /^([^?]*)(.*)$/s.exec(pieces.join("*"))!;
  return { glob: glob.replace(/\*+/g, "*"), query };
}

function hasEnding(template: Template): boolean {
  return /^\.\w+$/.test(extensionOf(globOf(template).glob));
}
