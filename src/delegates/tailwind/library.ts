// The parts of `tailwindcss` and `@tailwindcss/oxide` that we use.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import { loadCompiler } from "../project_modules.ts";

/** Files to scan for classes, or to leave out. */
export interface Source {
  readonly base: string;
  readonly pattern: string;
  readonly negated: boolean;
}

/** A line from one, and a column from zero. */
export interface Point {
  readonly line: number;
  readonly column: number;
}

/** A stylesheet that is ready to be given classes. */
export interface Compiler {
  readonly root: null | "none" | Omit<Source, "negated">;
  readonly sources: readonly Source[];
  readonly features: number;
  /** The CSS for these classes, and for all that it was ever given. */
  build(candidates: string[]): string;
  buildSourceMap(): {
    readonly mappings: readonly {
      readonly generatedPosition: Point;
      readonly originalPosition: Point & { source: { url: string } } | null;
    }[];
  };
}

/** Among `features`: the stylesheet has a place for classes. */
export const HAS_UTILITIES = 16;

/** The package `tailwindcss`. */
export interface Tailwind {
  compile(css: string, options: object): Promise<Compiler>;
}

/** Finds files, and the words in them that may be classes. */
export interface Scanner {
  readonly files: string[];
  readonly globs: Omit<Source, "negated">[];
  readonly normalizedSources: Omit<Source, "negated">[];
  scanFiles(files: readonly object[]): string[];
}

/** The package `@tailwindcss/oxide`. */
export interface Oxide {
  readonly Scanner: new (options: { sources?: readonly Source[] }) => Scanner;
}

const OXIDE = "@tailwindcss/oxide";

/** A project that comes from another tool has the scanner through one of these. */
const BRINGERS = ["vite", "postcss", "cli"].map((n) => `@tailwindcss/${n}`);

/** The project's Tailwind. */
export function loadTailwind(context: StepContext<unknown>): Promise<Tailwind> {
  return loadCompiler(context, { library: "tailwindcss", major: 4 });
}

/** The project's scanner. */
export function loadOxide(context: StepContext<unknown>): Promise<Oxide> {
  const { findPackage, path } = context;
  const installed = BRINGERS.reduce((found, name) => {
    const bringer = !found && findPackage(name, path);
    return bringer ? findPackage(OXIDE, `${bringer.path}/package.json`) : found;
  }, findPackage(OXIDE, path));
  return context.load(OXIDE, "^4.1.0", installed?.home);
}
