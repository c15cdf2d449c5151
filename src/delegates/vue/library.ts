// The parts of `vue/compiler-sfc` that we use.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { quickHash } from "../../text/quick_hash.ts";
import type { SourceMap } from "../../text/source_map.ts";
import { loadCompiler } from "../project_modules.ts";

/** One top-level element of a component. */
export interface Block {
  readonly type: string;
  readonly content: string;
  readonly lang?: string;
  readonly src?: string;
  readonly loc: { start: { offset: number }; end: { offset: number } };
  readonly scoped?: boolean;
  readonly module?: string | boolean;
  readonly ast?: unknown;
}

/** A parsed component. */
export interface Descriptor {
  readonly template: Block | null;
  readonly script: Block | null;
  readonly scriptSetup: Block | null;
  readonly styles: readonly Block[];
  readonly customBlocks: readonly Block[];
  readonly slotted: boolean;
}

/** What a template or a style compiles to. */
export interface Compiled {
  readonly code: string;
  readonly map?: SourceMap;
  readonly errors: readonly unknown[];
}

/** The compiler. */
export interface Vue {
  parse(
    source: string,
    options: object,
  ): { descriptor: Descriptor; errors: unknown[] };
  compileScript(
    descriptor: Descriptor,
    options: object,
  ): { content: string; map?: SourceMap; bindings?: object };
  compileTemplate(options: object): Compiled;
  compileStyle(options: object): Compiled;
  babelParse(source: string, options: object): { program: object };
  invalidateTypeCache(file: string): void;
}

/** Loads the compiler from the copy of Vue that the component will run on. */
export function loadVue(context: StepContext<unknown>): Promise<Vue> {
  return loadCompiler(context, { library: "vue/compiler-sfc", major: 3 });
}

/** A component's id, for scoped styles and hot updates. It is the same on any machine. */
export function idOf(path: string): string {
  return quickHash(path).slice(0, 8);
}
