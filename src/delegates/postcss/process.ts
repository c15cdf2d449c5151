// Runs PostCSS, and passes on the warnings and dependencies of its plugins.
import {
  AssetError,
  AssetSyntaxError,
  messageOf,
  type Place,
} from "../../errors.ts";
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { isWithin, join, resolve } from "../../platform/paths.ts";
import { packageOf } from "../../sources/paths.ts";
import type { Code, Original } from "../../text/code.ts";
import { mappedCode, type SourceMap } from "../../text/source_map.ts";
import { placeIn, resultWith } from "../compiler_steps.ts";
import { inlineImports } from "../css/inline.ts";
import { nameOfFile } from "../project_modules.ts";
import { setupFor } from "./config.ts";
import { trackFolder } from "./dependencies.ts";

type Context = StepContext<unknown>;

/** A warning or an error. */
interface Problem {
  readonly plugin?: string;
  readonly line?: number;
  readonly column?: number;
  /** For an error: the file that it is in. */
  readonly file?: string;
  readonly reason?: string;
}

interface Message extends Problem {
  readonly type: string;
  readonly text?: string;
  readonly dir?: string;
  readonly glob?: string;
  readonly node?: { source?: { input: { file?: string } } };
}

/** What PostCSS is given. */
interface Input {
  /** The stylesheet with its imports inlined, since many plugins need it whole. */
  readonly code: Code;
  /** The file on disk that PostCSS takes it for. */
  readonly from: string;
}

const MAP_COMMENTS = /\/\*[#@]\s*sourceMappingURL=.*?\*\//g;

/** Runs the project's PostCSS plugins on a stylesheet and its imports. */
export async function processStylesheet(context: Context): Promise<StepResult> {
  const { plugins, options } = await setupFor(context);
  if (plugins.length === 0) return { content: context.content };

  const home = context.findPackage("postcss", context.path)?.home;
  const library = await context.load("postcss", "^8.4.0", home);
  const postcss = library.default ?? library;

  const { code, paths } = await inlineImports(context);
  const from = context.file ||
    join(context.project.loadPaths[0]!, context.path);
  const input = { code, from };

  try {
    const result = await postcss(plugins).process(code.text, {
      ...options,
      from,
      to: from,
      // Always, since the map tells which file wrote each `url()`.
      map: { inline: false, annotation: false, prev: false },
    });
    const dependencies = handleMessages(context, result.messages, input);

    const map: SourceMap = result.map.toJSON();
    const css = result.css.replace(MAP_COMMENTS, "");
    const output = mappedCode(css, map, sourcesOf(context, map, input));
    return { ...resultWith(output), dependencies, absorbed: paths };
  } catch (cause) {
    if (cause instanceof AssetError) throw cause;
    throw compileError(context, cause, input);
  }
}

/** Reports the plugins' warnings, and returns the files that they depend on. */
function handleMessages(
  context: Context,
  messages: readonly Message[],
  input: Input,
): string[] {
  const dependencies: string[] = [];
  for (const message of messages) {
    const { type, file, dir, glob } = message;
    if (type === "dependency") {
      dependencies.push(resolve(file!));
    } else if (type === "dir-dependency") {
      dependencies.push(...trackFolder(context, resolve(dir!), glob));
    } else if (type === "warning") {
      reportWarning(context, message, input);
    }
  }
  return dependencies;
}

function reportWarning(context: Context, warning: Message, input: Input): void {
  const file = warning.node?.source?.input.file;
  const place = placeOfProblem(context, { ...warning, file }, input);
  // Users cannot fix a package.
  if (packageOf(place.path)) return;

  context.warn(warning.text!, {
    ...place,
    fix: `It comes from ${describePlugin(warning.plugin)}`,
  });
}

function compileError(
  context: Context,
  cause: unknown,
  input: Input,
): AssetSyntaxError {
  // On Bun every error has a `line`, which for most is the line of a script.
  const isInCss = Object(cause).name === "CssSyntaxError";
  const problem: Problem = isInCss ? cause! : {};
  return new AssetSyntaxError(
    `Cannot compile: ${problem.reason ?? messageOf(cause)}`,
    {
      ...placeOfProblem(context, problem, input),
      fix: `Change what ${describePlugin(problem.plugin)} points out`,
      cause,
    },
  );
}

function placeOfProblem(
  context: Context,
  problem: Problem,
  { code, from }: Input,
): Place {
  const { file = from, line, column } = problem;
  if (file === from) return placeIn(context, code, problem);
  return { path: nameOfFile(context, file), line, column };
}

/** Plugins may bring in rules from files of their own, or from none. */
function sourcesOf(
  context: Context,
  { sources = [], sourcesContent }: SourceMap,
  { code, from }: Input,
): (Code | Original)[] {
  return sources.map((name, index) => {
    const text = sourcesContent?.[index] ?? undefined;
    if (text === code.text) return code;

    const file = resolve(from, "..", decodeURIComponent(name ?? ""));
    return { path: sourcePathOf(context, file), text };
  });
}

/** How a source map names `file`: from its `node_modules` or load path, or by name. */
function sourcePathOf(context: Context, file: string): string {
  const slashed = file.replaceAll("\\", "/");
  const inPackage = /.*(\/node_modules\/.*)/.exec(slashed)?.[1];
  if (inPackage) return inPackage;

  const { loadPaths } = context.project;
  const loadPath = loadPaths.find((folder) => isWithin(file, folder));
  return slashed.slice(loadPath?.length ?? slashed.lastIndexOf("/"));
}

function describePlugin(plugin: string | undefined): string {
  return plugin ? `the PostCSS plugin "${plugin}"` : "PostCSS";
}
