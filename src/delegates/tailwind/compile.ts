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
import { isCssModule } from "../css/modules/paths.ts";
import type { ModuleData } from "../css/modules/scope.ts";
import { parseStylesheet } from "../css/parse.ts";
import { hoistImports, importsIn } from "../css/sheets.ts";
import { placeIn, resultWith } from "../results.ts";
import { namesAddedIn } from "./added_names.ts";
import { Candidates } from "./candidates.ts";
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

/** A compiler, with all that it has been given. */
interface Session {
  readonly compiler: Compiler;
  readonly inputs: CompilerInputs;
  readonly given: Set<string>;
  css: string;
}

interface Memory {
  session?: Session | undefined;
  candidates?: Candidates;
}

/** The stylesheet with its imports inlined, and the classes that the project uses. */
export async function compileTailwind(context: Context): Promise<StepResult> {
  const memory: Memory = context.memory();
  const earlier = memory.session;
  // One that fails may be left in any state.
  memory.session = undefined;

  let session = earlier && await earlier.inputs.holdIn(context)
    ? earlier
    : await startSession(context);
  const words = await findCandidates(context, session, memory);
  if (hasClassBeyond(session, words)) session = await startSession(context);

  const { compiler, inputs, given } = session;
  const added = [...words].filter((word) => !given.has(word));
  for (const word of added) given.add(word);
  session.css = await explained(context, inputs, () => compiler.build(added));
  memory.session = session;

  const code = hoistImports(codeOfBuild(session.css, compiler, inputs));
  warnOfNestedImports(context, code);
  if (isCssModule(context.path)) {
    const data: ModuleData = context.data;
    data.unscoped = await namesAddedIn(context, code);
  }
  return {
    ...resultWith(code),
    absorbed: partsAmong(context, inputs),
  };
}

async function startSession(context: Context): Promise<Session> {
  const tailwind = await loadTailwind(context);
  const inputs = new CompilerInputs(context);
  const compiler = await explained(
    context,
    inputs,
    () => tailwind.compile(...inputs.arguments),
  );
  return { compiler, inputs, given: new Set(), css: "" };
}

async function findCandidates(
  context: Context,
  { compiler, inputs }: Session,
  memory: Memory,
): Promise<ReadonlySet<string>> {
  if (!(compiler.features & HAS_UTILITIES)) return new Set();
  memory.candidates ??= new Candidates(await loadOxide(context));
  return memory.candidates.scan(context, sourcesOf(context, compiler, inputs));
}

/**
 * A compiler never forgets a class. Most words that go were none, though, and a
 * word that was one shows in the CSS.
 */
function hasClassBeyond(
  { given, css }: Session,
  words: ReadonlySet<string>,
): boolean {
  const gone = [...given].filter((word) => !words.has(word));
  const text = gone.length > 0 ? css.replaceAll("\\", "") : "";
  // A leading digit is escaped as a number.
  return gone.some((word) => text.includes(word.replace(/^-?\d|\\/g, "")));
}

/** Tailwind leaves a remote import within the layer or condition of its file. */
function warnOfNestedImports(context: Context, code: Code): void {
  const all = importsIn(code.text);
  if (all.length === 0) return;
  const atTop = new Set(parseStylesheet(code.text).imports.map((r) => r.start));
  for (const { start } of all.filter((rule) => !atTop.has(rule.start))) {
    context.warn("Browsers ignore this import, as it ends up within a block", {
      ...placeOf(code.locate(start), context.path),
      fix: "Move it to the stylesheet that imports Tailwind",
    });
  }
}

/** The imported files that need this one to bring Tailwind. */
function partsAmong(context: Context, { sheets }: CompilerInputs): string[] {
  return [...sheets].filter(([path, { text }]) => {
    if (path === context.path || packageOf(path)) return false;
    const { isUsed, isComplete } = usageOf(context, { path, text });
    return isUsed && !isComplete;
  }).map(([path]) => path);
}

/** The result of a call to Tailwind, whose errors get a place. */
async function explained<T>(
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
  const [, path, line, column, rest] =
    /^(\/.*?):(\d+):(\d+): (.*)/s.exec(message) ?? [];
  const sheet = inputs.sheets.get(path ?? "");
  const place = sheet
    ? placeIn(context, sheet, { line: Number(line), column: Number(column) })
    : inputs.placeOfWord(/[`'"](.+?)[`'"]/.exec(message)?.[1] ?? "");

  const { path: own, content: text } = context;
  const fix = usageOf(context, { path: own, text }).isComplete
    ? "Change what Tailwind points out"
    : 'Start the stylesheet with @reference "…" of the one that imports Tailwind';
  return new AssetSyntaxError(`Cannot compile: ${sheet ? rest : message}`, {
    ...place,
    fix,
    cause,
  });
}
