// Runs PostCSS, and passes on what its plugins say.
import {
  AssetError,
  AssetSyntaxError,
  messageOf,
  type Place,
} from "../../errors.ts";
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { isWithin, join, resolve } from "../../platform/files.ts";
import { packageOf } from "../../sources/paths.ts";
import type { Code, Original } from "../../text/code.ts";
import { mappedCode, type SourceMap } from "../../text/source_map.ts";
import { inlineImports } from "../css/inline.ts";
import { nameOfFile } from "../project_modules.ts";
import { placeIn, resultWith } from "../results.ts";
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

/** The stylesheet after the plugins. They see it whole, as many need to. */
export async function processStylesheet(context: Context): Promise<StepResult> {
  const { plugins, options } = await setupFor(context);
  if (plugins.length === 0) return { content: context.content };

  const home = context.findPackage("postcss", context.path)?.home;
  const library = await context.load("postcss", "^8.4.0", home);
  const { code, paths } = await inlineImports(context);
  const from = context.file ||
    join(context.project.loadPaths[0]!, context.path);
  const placeOf = (problem: Problem): Place => {
    const { file = from, line, column } = problem;
    return file === from
      ? placeIn(context, code, problem)
      : { path: nameOfFile(context, file), line, column };
  };

  const dependencies: string[] = [];
  try {
    const result = await (library.default ?? library)(plugins).process(
      code.text,
      {
        ...options,
        from,
        to: from,
        // Always, since the map tells which file wrote each `url()`.
        map: { inline: false, annotation: false, prev: false },
      },
    );

    for (const message of result.messages as Message[]) {
      const { type, file, dir, glob, node, text, plugin } = message;
      if (type === "dependency") dependencies.push(resolve(file!));
      if (type === "dir-dependency") {
        dependencies.push(...trackFolder(context, resolve(dir!), glob));
      }
      if (type !== "warning") continue;
      const place = placeOf({ ...message, file: node?.source?.input.file });
      // Nobody can mend a package.
      if (packageOf(place.path)) continue;
      context.warn(text!, {
        ...place,
        fix: `It comes from ${titleOf(plugin)}`,
      });
    }

    const map: SourceMap = result.map.toJSON();
    const css = result.css.replace(/\/\*[#@]\s*sourceMappingURL=.*?\*\//g, "");
    const sources = sourcesOf(context, map, { code, from });
    return {
      ...resultWith(mappedCode(css, map, sources)),
      dependencies,
      absorbed: paths,
    };
  } catch (cause) {
    if (cause instanceof AssetError) throw cause;
    // On Bun every error has a line, which is that of a script.
    const problem: Problem = Object(cause).name === "CssSyntaxError"
      ? cause!
      : {};
    throw new AssetSyntaxError(
      `Cannot compile: ${problem.reason ?? messageOf(cause)}`,
      {
        ...placeOf(problem),
        fix: `Change what ${titleOf(problem.plugin)} points out`,
        cause,
      },
    );
  }
}

/** Plugins may bring in rules from files of their own, or from none. */
function sourcesOf(
  context: Context,
  { sources = [], sourcesContent }: SourceMap,
  { code, from }: { code: Code; from: string },
): (Code | Original)[] {
  return sources.map((name, index) => {
    const text = sourcesContent?.[index] ?? undefined;
    if (text === code.text) return code;

    const file = resolve(from, "..", decodeURIComponent(name ?? ""));
    const slashed = file.replaceAll("\\", "/");
    const loadPath = context.project.loadPaths.find((f) => isWithin(file, f));
    const path = /.*(\/node_modules\/.*)/.exec(slashed)?.[1] ??
      slashed.slice(loadPath?.length ?? slashed.lastIndexOf("/"));
    return { path, text };
  });
}

function titleOf(plugin: string | undefined): string {
  return plugin ? `the PostCSS plugin "${plugin}"` : "PostCSS";
}
