// The parts of `svelte/compiler` that we use, and the project's config for it.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { packageOf } from "../../sources/paths.ts";
import type { SourceMap } from "../../text/source_map.ts";
import { importOwn, loadCompiler } from "../project_modules.ts";

/** An error or a warning. */
export interface Problem {
  readonly code?: string;
  readonly message: string;
  readonly position?: readonly [start: number, end: number];
}

interface Output {
  readonly code: string;
  readonly map: SourceMap | undefined;
}

interface Tree {
  readonly css?: { readonly content: { start: number; end: number } } | null;
}

/** What a component or a module compiles to. */
export interface Compiled {
  readonly js: Output;
  readonly css: Output | null;
  readonly ast: Tree | null;
  readonly warnings: readonly Problem[];
}

/** The compiler. */
export interface Svelte {
  parse(source: string): Tree;
  compile(source: string, options: object): Compiled;
  compileModule(source: string, options: object): Compiled;
  preprocess(
    source: string,
    preprocessors: readonly object[],
    options: object,
  ): Promise<Output & { dependencies?: string[] }>;
}

/** What we take from `svelte.config.js`. */
export interface Config {
  readonly compilerOptions?: Readonly<Record<string, unknown>>;
  readonly preprocess?: { name?: string } | readonly { name?: string }[];
}

const CONFIGS = ["js", "mjs", "ts", "mts"].map((e) => `svelte.config.${e}`);

/** The compiler of the Svelte that the component will run on. */
export function loadSvelte(context: StepContext<unknown>): Promise<Svelte> {
  return loadCompiler(context, { library: "svelte/compiler", major: 5 });
}

/** The project's config. A package's files were not written for it. */
export async function loadConfig(
  context: StepContext<unknown>,
): Promise<Config> {
  const file = !packageOf(context.path) && context.findConfig(CONFIGS);
  return file ? Object(await importOwn(context, file)) : {};
}
