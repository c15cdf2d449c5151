// Compiles a stylesheet with Tailwind 4, and keeps the compiler for the next edit.
import {
  AssetError,
  AssetSyntaxError,
  messageOf,
  placeOf,
} from "../../errors.ts";
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { packageOf } from "../../sources/paths.ts";
import type { Code } from "../../text/code.ts";
import { placeIn, resultWith } from "../compiler_steps.ts";
import { inlineImports } from "../css/inline.ts";
import { isCssModule } from "../css/modules/paths.ts";
import { type ModuleData, Scoper } from "../css/modules/scope.ts";
import { parseStylesheet } from "../css/parse.ts";
import { hoistImports, importsIn } from "../css/sheets.ts";
import { CandidateScanner } from "./candidates.ts";
import { CompilerInputs } from "./inputs.ts";
import {
  type Compiler,
  HAS_UTILITIES,
  loadOxide,
  loadTailwind,
} from "./library.ts";
import { codeOfBuild } from "./origin.ts";
import { sourcesOf } from "./sources.ts";
import { usageOf } from "./usage.ts";

type Context = StepContext<unknown>;

/** A message such as `/app.css:3:5: Unclosed block`. */
const LOCATED_MESSAGE = /^(\/.*?):(\d+):(\d+): (.*)/s;
const QUOTED_WORD = /[`'"](.+?)[`'"]/;

/** A compiler, with what it was made from and has been given since. */
interface Session {
  readonly compiler: Compiler;
  readonly inputs: CompilerInputs;
  readonly candidates: Set<string>;
  /** The result of its latest build. */
  css: string;
}

/** What is kept from one run to the next. */
interface StepMemory {
  session?: Session | undefined;
  scanner?: CandidateScanner;
}

/** The stylesheet with its imports inlined, and the classes that the project uses. */
export async function compileTailwind(context: Context): Promise<StepResult> {
  const memory: StepMemory = context.memory();
  const previous = memory.session;
  // A compiler that throws may be left in any state, so it is only kept on success.
  memory.session = undefined;

  let session = previous && await previous.inputs.isUpToDate(context)
    ? previous
    : await startSession(context);
  const words = await findCandidates(context, session, memory);
  if (hasStaleClass(session, words)) session = await startSession(context);

  const { compiler, inputs, candidates } = session;
  const added = [...words].filter((word) => !candidates.has(word));
  for (const word of added) candidates.add(word);
  session.css = await callTailwind(
    context,
    inputs,
    () => compiler.build(added),
  );
  memory.session = session;

  const code = hoistImports(codeOfBuild(session.css, compiler, inputs));
  warnOfNestedImports(context, code);
  if (isCssModule(context.path)) {
    const data: ModuleData = context.data;
    data.unscoped = await namesAddedIn(context, code);
  }
  return { ...resultWith(code), absorbed: dependentSheets(context, inputs) };
}

async function startSession(context: Context): Promise<Session> {
  const tailwind = await loadTailwind(context);
  const inputs = new CompilerInputs(context);
  const compiler = await callTailwind(
    context,
    inputs,
    () => tailwind.compile(...inputs.arguments),
  );
  return { compiler, inputs, candidates: new Set(), css: "" };
}

async function findCandidates(
  context: Context,
  { compiler, inputs }: Session,
  memory: StepMemory,
): Promise<ReadonlySet<string>> {
  if (!(compiler.features & HAS_UTILITIES)) return new Set();
  memory.scanner ??= new CandidateScanner(await loadOxide(context));
  return memory.scanner.scan(context, sourcesOf(context, compiler, inputs));
}

/**
 * Whether the CSS has a class that is not among `words`. A compiler never forgets
 * one, and must then be replaced; but most words that vanish were never classes.
 */
function hasStaleClass(
  { candidates, css }: Session,
  words: ReadonlySet<string>,
): boolean {
  const gone = [...candidates].filter((word) => !words.has(word));
  if (gone.length === 0) return false;

  // Compared without escapes, and without a leading digit: `2xl` is `\32 xl`.
  const text = css.replaceAll("\\", "");
  return gone.some((word) => text.includes(word.replace(/^-?\d|\\/g, "")));
}

/** Tailwind leaves a remote import within the layer or condition of its file. */
function warnOfNestedImports(context: Context, code: Code): void {
  const all = importsIn(code.text);
  if (all.length === 0) return;

  const { imports } = parseStylesheet(code.text);
  const topLevel = new Set(imports.map(({ start }) => start));
  for (const { start } of all) {
    if (topLevel.has(start)) continue;
    context.warn("Browsers ignore this import, as it ends up within a block", {
      ...placeOf(code.locate(start), context.path),
      fix: "Move it to the stylesheet that imports Tailwind",
    });
  }
}

/**
 * The names in Tailwind's `output` that a CSS Module did not write. A class that
 * a variant adds, such as `.dark`, belongs to the page and must not be scoped.
 */
async function namesAddedIn(
  context: Context,
  output: Code,
): Promise<Set<string>> {
  const { code } = await inlineImports(context);
  const written = new Scoper(context.path, code).locals;
  const compiled = new Scoper(context.path, output).locals;
  return new Set([...compiled.keys()].filter((name) => !written.has(name)));
}

/** The imported files that use Tailwind, and rely on this one to import it. */
function dependentSheets(
  context: Context,
  { sheets }: CompilerInputs,
): string[] {
  return [...sheets].filter(([path, { text }]) => {
    if (path === context.path || packageOf(path)) return false;
    const { isUsed, isSelfContained } = usageOf(context, { path, text });
    return isUsed && !isSelfContained;
  }).map(([path]) => path);
}

/** Runs `call`, and gives any error of Tailwind a place and a fix. */
async function callTailwind<T>(
  context: Context,
  inputs: CompilerInputs,
  call: () => T,
): Promise<Awaited<T>> {
  try {
    return await call();
  } catch (cause) {
    if (cause instanceof AssetError) throw cause;
    throw errorFor(context, inputs, cause);
  }
}

function errorFor(
  context: Context,
  inputs: CompilerInputs,
  cause: unknown,
): AssetError {
  const message = messageOf(cause);
  const [, path, line, column, rest] = LOCATED_MESSAGE.exec(message) ?? [];
  const sheet = inputs.sheets.get(path ?? "");
  const place = sheet
    ? placeIn(context, sheet, { line: Number(line), column: Number(column) })
    : inputs.placeOfWord(QUOTED_WORD.exec(message)?.[1] ?? "");

  const usage = usageOf(context, { path: context.path, text: context.content });
  const fix = usage.isSelfContained
    ? "Change what Tailwind points out"
    : 'Start the stylesheet with @reference "…" of the one that imports Tailwind';
  return new AssetSyntaxError(`Cannot compile: ${sheet ? rest : message}`, {
    ...place,
    fix,
    cause,
  });
}
