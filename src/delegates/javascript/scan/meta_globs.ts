// Expands `import.meta.glob`, as Vite does.
import { isRecord } from "../../../arguments.ts";
import { AssetError } from "../../../errors.ts";
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import { isErb } from "../../../sources/erb.ts";
import { encodePath, relativePath } from "../../../sources/paths.ts";
import { globSource } from "../../../sources/patterns.ts";
import type { Edit } from "../../../text/code.ts";
import {
  NOT_DATA,
  readData,
  readItems,
  readMember,
  tokensAt,
  writeExportName,
} from "../syntax/literals.ts";
import type { Outline } from "../syntax/outline.ts";
import { candidatesIn, type LocatedGlob, locateGlob } from "./patterns.ts";

/** The arguments of one `import.meta.glob`. */
interface Call {
  readonly globs: readonly string[];
  readonly isEager: boolean;
  /** The `import` option: the one export that is wanted. */
  readonly name: string | undefined;
  /** With its question mark, or empty. */
  readonly query: string;
}

/** One glob, ready to test logical paths. */
interface Matcher {
  readonly folder: string;
  matches(path: string): boolean;
}

const EXAMPLE = 'import.meta.glob("./pages/*.js", { eager: true })';

/** The edits that replace each call with an object of modules, or of loaders. */
export async function expandMetaGlobs(
  context: ScanContext,
  { metas }: Outline,
): Promise<Edit[]> {
  const edits: Edit[] = [];
  for (const { start, end } of metas) {
    const p = tokensAt(context.text, end);
    if (readMember(p) !== "glob" || !p.eat("(")) continue;
    const call = readCall(context, readItems(p, ")", readData), start);
    const matches = await matchesOf(context, call, start);

    const members: string[] = [];
    for (const [index, { key, path }] of matches.entries()) {
      const url = JSON.stringify(encodePath(path) + call.query);
      if (call.isEager) {
        const local = `$glob${start}_${index}`;
        const statement = writeImport(url, call.name, local);
        edits.push({ start: 0, end: 0, text: statement });
        members.push(`${key}: ${local}`);
      } else {
        members.push(`${key}: ${writeLoader(url, call.name)}`);
      }
    }

    // A bracket at the start of a statement would continue the one before.
    const text = `Object({ ${members.join(", ")} })`;
    edits.push({ start, end: p.lastEnd, text });
  }
  return edits;
}

function writeLoader(url: string, name: string | undefined): string {
  const pick = name === undefined
    ? ""
    : `.then((module) => module[${JSON.stringify(name)}])`;
  return `() => import(${url})${pick}`;
}

function writeImport(
  url: string,
  name: string | undefined,
  local: string,
): string {
  const clause = name === undefined
    ? `* as ${local}`
    : `{ ${writeExportName(name)} as ${local} }`;
  return `import ${clause} from ${url};`;
}

/** Throws if the arguments are not what `import.meta.glob` takes. */
function readCall(
  context: ScanContext,
  args: unknown[] | typeof NOT_DATA,
  offset: number,
): Call {
  function refuse(reason: string, fix: string): never {
    throw new AssetError(reason, { ...context.locate(offset), fix });
  }

  const [first, options = {}] = args === NOT_DATA ? [] : args;
  const globs = [first].flat();
  if (!globs.every((glob) => typeof glob === "string") || !isRecord(options)) {
    refuse(
      "The arguments of import.meta.glob are read while building, so they must be literals",
      `Write them out, as in ${EXAMPLE}`,
    );
  }

  const { eager, import: name, query = "", ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) {
    refuse(
      `import.meta.glob has no option "${unknown}"`,
      unknown === "as"
        ? `Write: { query: "?${others.as}", import: "default" }`
        : 'Leave it out: the options are "eager", "import" and "query"',
    );
  }

  const queryValues = isRecord(query) ? Object.values(query) : [query];
  if ([name, queryValues].flat(Infinity).some(isRecord)) {
    refuse(
      'The "import" or "query" of import.meta.glob has an object in place of text',
      'Write strings, as in { import: "default", query: "?raw" }',
    );
  }

  const search = isRecord(query)
    ? new URLSearchParams(query as Record<string, string>).toString()
    : String(query).replace(/^\?/, "");
  return {
    globs,
    isEager: eager === true,
    name: name === undefined || name === "*" ? undefined : String(name),
    query: search === "" ? "" : `?${search}`,
  };
}

/**
 * The files that a call matches, each with its key as a string literal. The
 * keys are relative only if every glob is.
 */
async function matchesOf(
  context: ScanContext,
  { globs }: Call,
  offset: number,
): Promise<{ key: string; path: string }[]> {
  const positive = globs.filter((glob) => !glob.startsWith("!"));
  const negative = globs.filter((glob) => glob.startsWith("!"))
    .map((glob) => glob.slice(1));
  const included = await matchersOf(context, positive);
  const excluded = await matchersOf(context, negative);

  const found = new Set(
    included.flatMap(({ folder, matches }) =>
      candidatesIn(context, folder).filter(matches)
    ),
  );
  if (found.size === 0) {
    context.warn(
      new AssetError(`No asset matches "${positive.join('", "')}"`, {
        ...context.locate(offset),
        fix: "Add a file, or correct the pattern",
      }),
    );
  }

  // No warning for an ERB template that the glob matches under its full name:
  // that one is imported, perhaps as text.
  context.warnOfErb(
    (path) =>
      matchesAny(included, path) && !matchesAny(excluded, path) &&
      !isErb(path) && !found.has(`${path}.erb`),
    () => context.locate(offset),
  );

  const paths = [...found].filter((path) => !matchesAny(excluded, path));
  const isRelative = positive.every((glob) => glob.startsWith("."));
  return paths.sort().map((path) => ({
    key: JSON.stringify(isRelative ? relativePath(context.path, path) : path),
    path,
  }));
}

function matchesAny(matchers: readonly Matcher[], path: string): boolean {
  return matchers.some(({ matches }) => matches(path));
}

/** Leaves out the globs whose folder cannot be resolved. */
async function matchersOf(
  context: ScanContext,
  globs: readonly string[],
): Promise<Matcher[]> {
  const matchers: Matcher[] = [];
  for (const glob of globs) {
    const located = await locateGlob(context, glob);
    if (located) matchers.push(matcherOf(located));
  }
  return matchers;
}

function matcherOf({ folder, pattern }: LocatedGlob): Matcher {
  const regExp = new RegExp(`^${globSource(pattern)}$`, "s");
  const matches = (path: string): boolean =>
    path.startsWith(`${folder}/`) && regExp.test(path.slice(folder.length + 1));
  return { folder, matches };
}
