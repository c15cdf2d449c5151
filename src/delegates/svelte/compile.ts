// Compiles Svelte's components, and its modules with runes.
import { AssetSyntaxError, type Place, placeOf } from "../../errors.ts";
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import { packageOf } from "../../sources/paths.ts";
import { type Code, joinCode } from "../../text/code.ts";
import { quickHash } from "../../text/quick_hash.ts";
import { madeFrom, resultWith, specifierOfSection } from "../compiler_steps.ts";
import {
  type Compiled,
  loadConfig,
  loadSvelte,
  type Problem,
  type Svelte,
} from "./library.ts";
import { applyConfig, compileScripts, compileStyles } from "./preprocess.ts";

type Context = StepContext<unknown>;

const STYLE_SECTION = "style.css";

/** What in a style needs our steps: Tailwind's rules, imports and local URLs. */
const NEEDS_PROCESSING =
  /@(?:apply|import|reference)\b|url\((?!\s*["']?(?:\w+:|#|\/\/))/;

/** The `compile` step of a component. */
export async function compileComponent(context: Context): Promise<StepResult> {
  const { path, options: { dev } } = context;
  const svelte = await loadSvelte(context);
  const config = await loadConfig(context);
  const isHot = dev && !packageOf(path);
  const options = {
    css: "external",
    // In some releases, the default hash changes with every edit of the styles.
    cssHash: () => `svelte-${quickHash(path).slice(0, 8)}`,
    ...config.compilerOptions,
    ...commonOptions(context),
    hmr: isHot,
  };

  const { code: preprocessed, ...tracking } = await applyConfig(
    context,
    svelte,
    config,
  );
  let code = await compileStyles(context, svelte, preprocessed);
  if (isHot) code = withEveryElementScoped(svelte, code);
  const compile = () =>
    runCompiler(context, code, () => svelte.compile(code.text, options));

  let compiled: Compiled;
  try {
    compiled = compile();
  } catch (error) {
    // Svelte only strips types. For an `enum`, say, compile the scripts first.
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

  // The import goes last, so that the rules follow those of the components that it imports.
  const statement = `\nimport ${specifierOfSection(path, STYLE_SECTION)};\n`;
  return {
    ...resultWith(joinCode([script, code.slice(0, 0, statement)])),
    sections: { [STYLE_SECTION]: madeFrom(code, css) },
    ...tracking,
  };
}

/** The step for a `.svelte.js` module. */
export async function compileRunes(context: Context): Promise<StepResult> {
  const { code } = context;
  const svelte = await loadSvelte(context);
  const config = await loadConfig(context);
  const { experimental, warningFilter } = config.compilerOptions ?? {};
  const options = { experimental, warningFilter, ...commonOptions(context) };
  const { js } = runCompiler(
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
 * Appends the rule `*{}`. Svelte gives its scoping class only to elements that a
 * rule matches. With this one, an edit of the styles leaves the script unchanged,
 * and so keeps the component's state.
 */
function withEveryElementScoped(svelte: Svelte, code: Code): Code {
  const end = endOfStyle(svelte, code.text);
  if (end === undefined) return code;
  return joinCode([
    code.slice(0, end),
    " *{}",
    code.slice(end, code.text.length),
  ]);
}

function endOfStyle(svelte: Svelte, text: string): number | undefined {
  if (!text.includes("<style")) return undefined;
  try {
    return svelte.parse(text).css?.content.end;
  } catch {
    // Compiling fails with the same error, and reports its place.
    return undefined;
  }
}

/** With `css: "injected"` the style goes into the script, and skips our CSS steps. */
function warnOfInjectedStyle(
  context: Context,
  code: Code,
  { ast }: Compiled,
): void {
  const { start = 0, end = 0 } = ast?.css?.content ?? {};
  const match = NEEDS_PROCESSING.exec(code.text.slice(start, end));
  if (!match || packageOf(context.path)) return;
  context.warn(
    "This stays as it is written, as the component injects its style",
    {
      ...placeOf(code.locate(start + match.index), context.path),
      fix: 'Do without it here, or do not set "css" to "injected"',
    },
  );
}

/** Calls `compile`, and reports its errors and warnings at their places in `code`. */
function runCompiler(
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

  if (packageOf(context.path)) return compiled;
  for (const warning of compiled.warnings) {
    // A position with no origin is in the `*{}` rule that we added.
    if (warning.position && !positionOf(warning)) continue;
    const { reason, ...details } = describe(warning);
    context.warn(reason, details);
  }
  return compiled;
}
