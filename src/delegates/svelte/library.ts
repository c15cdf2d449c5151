// The parts of `svelte/compiler` that we use, and the project's config for it.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { packageOf } from "../../sources/paths.ts";
import type { SourceMap } from "../../text/source_map.ts";
import { importProjectModule, loadCompiler } from "../project_modules.ts";

/** An error or a warning. */
export interface Problem {
  readonly code?: string;
  readonly message: string;
  readonly position?: readonly [start: number, end: number];
}

interface MappedText {
  readonly code: string;
  readonly map: SourceMap | undefined;
}

interface Tree {
  readonly css?: { readonly content: { start: number; end: number } } | null;
}

/** What a component or a module compiles to. */
export interface Compiled {
  readonly js: MappedText;
  readonly css: MappedText | null;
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
  ): Promise<MappedText & { dependencies?: string[] }>;
}

/** What we take from `svelte.config.js`. */
export interface Config {
  readonly compilerOptions?: Readonly<Record<string, unknown>>;
  readonly preprocess?: { name?: string } | readonly { name?: string }[];
}

const CONFIGS = ["js", "mjs", "ts", "mts"]
  .map((extension) => `svelte.config.${extension}`);

/** Loads the compiler from the copy of Svelte that the component will run on. */
export function loadSvelte(context: StepContext<unknown>): Promise<Svelte> {
  return loadCompiler(context, { library: "svelte/compiler", major: 5 });
}

/** The project's config. It does not apply to the files of packages. */
export async function loadConfig(
  context: StepContext<unknown>,
): Promise<Config> {
  if (packageOf(context.path)) return {};
  const file = context.findConfig(CONFIGS);
  return file ? Object(await importProjectModule(context, file)) : {};
}
