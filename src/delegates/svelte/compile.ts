// Compiles Svelte's components, and its modules with runes.
import { AssetSyntaxError, type Place, placeOf } from "../../errors.ts";
import type { StepContext, StepResult } from "../../pipeline/delegate.ts";
import { packageOf } from "../../sources/paths.ts";
import { type Code, joinCode } from "../../text/code.ts";
import { quickHash } from "../../text/quick_hash.ts";
import { madeFrom, resultWith, specifierOfSection } from "../results.ts";
import {
  type Compiled,
  loadConfig,
  loadSvelte,
  type Problem,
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

  const { code: written, dependencies } = await applyConfig(
    context,
    svelte,
    config,
  );
  let code = await compileStyles(context, svelte, written);
  if (isHot) code = withEveryElementScoped(code);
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
  if (!css) return { ...resultWith(script), dependencies };
  // Last, so that its rules follow those of the components that it imports.
  const statement = `\nimport ${specifierOfSection(path, STYLE)};\n`;
  return {
    ...resultWith(joinCode([script, code.slice(0, 0, statement)])),
    sections: { [STYLE]: madeFrom(code, css) },
    dependencies,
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
function withEveryElementScoped(code: Code): Code {
  const style = [...code.text.matchAll(/^<style\b[^]*?(?=<\/style>)/gm)].at(-1);
  if (!style) return code;
  const end = style.index + style[0].length;
  return joinCode([
    code.slice(0, end),
    " *{}",
    code.slice(end, code.text.length),
  ]);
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
