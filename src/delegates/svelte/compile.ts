// Compiles Svelte's components, and its modules with runes.
import { AssetSyntaxError, type Place, placeOf } from "../../errors.ts";
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { packageOf } from "../../sources/paths.ts";
import { type Code, joinCode } from "../../text/code.ts";
import { quickHash } from "../../text/quick_hash.ts";
import { madeFrom, resultWith, specifierOfSection } from "../results.ts";
import {
  type Compiled,
  loadConfig,
  loadSvelte,
  type Problem,
  type Svelte,
} from "./library.ts";
import { applyConfig, compileScripts, compileStyles } from "./preprocess.ts";

type Context = StepContext<unknown>;

const STYLE = "style.css";

/** The `compile` step of a component. */
export async function compileComponent(context: Context): Promise<StepResult> {
  const { path, options: { dev } } = context;
  const svelte = await loadSvelte(context);
  const config = await loadConfig(context);
  const isHot = dev && !packageOf(path);
  const options = {
    css: "external",
    // By default it changes with the styles, in some releases.
    cssHash: () => `svelte-${quickHash(path).slice(0, 8)}`,
    ...config.compilerOptions,
    ...commonOptions(context),
    hmr: isHot,
  };

  const { code: written, ...tracking } = await applyConfig(
    context,
    svelte,
    config,
  );
  let code = await compileStyles(context, svelte, written);
  if (isHot) code = withEveryElementScoped(svelte, code);
  const compile = () =>
    checked(context, code, () => svelte.compile(code.text, options));

  let compiled: Compiled;
  try {
    compiled = compile();
  } catch (error) {
    const { cause } = error as { cause?: Problem };
    if (cause?.code !== "typescript_invalid_feature") throw error;
    code = await compileScripts(context, svelte, code);
    compiled = compile();
  }

  const { js, css } = compiled;
  const script = madeFrom(code, js);
  if (!css) {
    warnOfInjectedStyle(context, code, compiled);
    return { ...resultWith(script), ...tracking };
  }
  // Last, so that its rules follow those of the components that it imports.
  const statement = `\nimport ${specifierOfSection(path, STYLE)};\n`;
  return {
    ...resultWith(joinCode([script, code.slice(0, 0, statement)])),
    sections: { [STYLE]: madeFrom(code, css) },
    ...tracking,
  };
}

/** The step for a `.svelte.js` module. */
export async function compileRunes(context: Context): Promise<StepResult> {
  const { code } = context;
  const svelte = await loadSvelte(context);
  const { experimental, warningFilter } =
    (await loadConfig(context)).compilerOptions ?? {};
  const options = { experimental, warningFilter, ...commonOptions(context) };
  const { js } = checked(
    context,
    code,
    () => svelte.compileModule(code.text, options),
  );
  return resultWith(madeFrom(code, js));
}

function commonOptions({ path, options: { dev } }: Context): object {
  return { filename: path, rootDir: "/", generate: "client", dev };
}

/**
 * Svelte marks only the elements that some rule matches. With a rule for all, an
 * edit of the styles leaves the script as it is, and so keeps the state.
 */
function withEveryElementScoped(svelte: Svelte, code: Code): Code {
  let end: number | undefined;
  try {
    if (code.text.includes("<style")) {
      end = svelte.parse(code.text).css?.content.end;
    }
  } catch {
    // Compiling meets the same error, and says where it is.
  }
  if (end === undefined) return code;
  return joinCode([
    code.slice(0, end),
    " *{}",
    code.slice(end, code.text.length),
  ]);
}

/** Svelte writes such a style into the script, where no step of ours sees it. */
function warnOfInjectedStyle(
  context: Context,
  code: Code,
  { ast }: Compiled,
): void {
  const { start = 0, end = 0 } = ast?.css?.content ?? {};
  const match = /@(?:apply|import|reference)\b|url\((?!\s*["']?(?:\w+:|#|\/\/))/
    .exec(code.text.slice(start, end));
  if (!match || packageOf(context.path)) return;
  context.warn(
    "This stays as it is written, as the component injects its style",
    {
      ...placeOf(code.locate(start + match.index), context.path),
      fix: 'Do without it here, or do not set "css" to "injected"',
    },
  );
}

/** The result of `compile`, whose errors and warnings are placed in `code`. */
function checked(
  context: Context,
  code: Code,
  compile: () => Compiled,
): Compiled {
  const positionOf = ({ position }: Problem) =>
    position && code.locate(position[0]);
  const describe = (
    problem: Problem,
  ): Place & { reason: string; fix: string } => {
    const [reason = "", link] = problem.message.split(/\n(?=https:)/);
    const fix = link ? `See ${link}` : "Change what Svelte points out";
    return { reason, fix, ...placeOf(positionOf(problem), context.path) };
  };

  let compiled: Compiled;
  try {
    compiled = compile();
  } catch (cause) {
    const { reason, ...details } = describe(cause as Problem);
    throw new AssetSyntaxError(`Cannot compile: ${reason}`, {
      ...details,
      cause,
    });
  }

  for (const warning of packageOf(context.path) ? [] : compiled.warnings) {
    // What has a position and no origin is about the rule that we added.
    if (warning.position && !positionOf(warning)) continue;
    const { reason, ...details } = describe(warning);
    context.warn(reason, details);
  }
  return compiled;
}
