// `import.meta.glob`, as Vite has it.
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
} from "../syntax/literals.ts";
import type { Outline } from "../syntax/outline.ts";
import { candidatesIn, locateGlob, warnOfNoMatch } from "./patterns.ts";

interface Call {
  readonly globs: readonly string[];
  readonly isEager: boolean;
  /** The one export that is wanted. */
  readonly name: string | undefined;
  /** With its question mark, or nothing. */
  readonly query: string;
}

const EXAMPLE = 'import.meta.glob("./pages/*.js", { eager: true })';

/** Replaces each call with an object from paths to modules, or to loaders. */
export async function expandMetaGlobs(
  source: ScanContext,
  { metas }: Outline,
): Promise<Edit[]> {
  const edits: Edit[] = [];
  for (const { start, end } of metas) {
    const p = tokensAt(source.text, end);
    if (readMember(p) !== "glob" || !p.eat("(")) continue;
    const call = readCall(source, readItems(p, ")", readData), start);
    const matches = await matchesOf(source, call, start);

    const members = matches.map(({ key, path }, index) => {
      const url = JSON.stringify(encodePath(path) + call.query);
      if (!call.isEager) return `${key}: ${writeLoader(url, call.name)}`;
      const local = `$glob${start}_${index}`;
      edits.push({
        start: 0,
        end: 0,
        text: writeImport(url, call.name, local),
      });
      return `${key}: ${local}`;
    });
    edits.push({
      start,
      end: p.lastEnd,
      text: `Object({ ${members.join(", ")} })`,
    });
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
    : `{ ${
      /^[a-z_$][\w$]*$/i.test(name) ? name : JSON.stringify(name)
    } as ${local} }`;
  return `import ${clause} from ${url};`;
}

/** Throws if the arguments are not what `import.meta.glob` takes. */
function readCall(
  source: ScanContext,
  args: unknown[] | typeof NOT_DATA,
  offset: number,
): Call {
  const refuse = (reason: string, fix: string): never => {
    throw new AssetError(reason, { ...source.locate(offset), fix });
  };
  const [first, options = {}] = args === NOT_DATA ? [] : args;
  const globs = [first].flat();
  if (!globs.every((glob) => typeof glob === "string") || !isRecord(options)) {
    return refuse(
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
  const words = [name, ...isRecord(query) ? Object.values(query) : [query]];
  if (words.flat(Infinity).some(isRecord)) {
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
    query: search && `?${search}`,
  };
}

/** The files, each with its key as a literal: relative only if every glob is. */
async function matchesOf(
  source: ScanContext,
  { globs }: Call,
  offset: number,
): Promise<{ key: string; path: string }[]> {
  const wanted = globs.filter((glob) => !glob.startsWith("!"));
  const included = await testersOf(source, wanted);
  const excluded = await testersOf(
    source,
    globs.filter((glob) => glob.startsWith("!")).map((glob) => glob.slice(1)),
  );
  const found = new Set(
    included.flatMap(({ folder, matches }) =>
      candidatesIn(source, folder).filter(matches)
    ),
  );
  if (found.size === 0) warnOfNoMatch(source, wanted.join('", "'), offset);

  const matchesAny = (testers: readonly Tester[], path: string): boolean =>
    testers.some(({ matches }) => matches(path));
  const paths = [...found].filter((path) => !matchesAny(excluded, path));
  // A template that the glob matches as it is gets imported, perhaps as text.
  source.warnOfErb(
    (path) =>
      matchesAny(included, path) && !matchesAny(excluded, path) &&
      !isErb(path) && !found.has(`${path}.erb`),
    () => source.locate(offset),
  );

  const isRelative = wanted.every((glob) => glob.startsWith("."));
  return paths.sort().map((path) => ({
    key: JSON.stringify(isRelative ? relativePath(source.path, path) : path),
    path,
  }));
}

interface Tester {
  readonly folder: string;
  matches(path: string): boolean;
}

async function testersOf(
  source: ScanContext,
  globs: readonly string[],
): Promise<Tester[]> {
  const testers: Tester[] = [];
  for (const glob of globs) {
    const tester = await testerOf(source, glob);
    if (tester) testers.push(tester);
  }
  return testers;
}

async function testerOf(
  source: ScanContext,
  glob: string,
): Promise<Tester | undefined> {
  const located = await locateGlob(source, glob);
  if (!located) return undefined;
  const { folder } = located;
  const pattern = new RegExp(`^${globSource(located.pattern)}$`, "s");
  const matches = (path: string): boolean =>
    path.startsWith(`${folder}/`) &&
    pattern.test(path.slice(folder.length + 1));
  return { folder, matches };
}
