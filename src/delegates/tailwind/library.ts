// The parts of `tailwindcss` and `@tailwindcss/oxide` that we use.
import type { StepContext } from "../../pipeline/interface/mod.ts";
import type { Package } from "../../resolver/packages/package_files.ts";
import { loadCompiler } from "../project_modules.ts";

/** Files to scan for classes, or to leave out. */
export interface Source {
  readonly base: string;
  readonly pattern: string;
  readonly negated: boolean;
}

/** A position whose line counts from one, and whose column from zero. */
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

/** The bit of `Compiler.features` that is set if the stylesheet takes utilities. */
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

/** A project that comes from another tool has the scanner as a dependency of these. */
const INTEGRATIONS = [
  "@tailwindcss/vite",
  "@tailwindcss/postcss",
  "@tailwindcss/cli",
];

/** Imports the version of Tailwind that the project has installed. */
export function loadTailwind(context: StepContext<unknown>): Promise<Tailwind> {
  return loadCompiler(context, { library: "tailwindcss", major: 4 });
}

/** Imports Tailwind's scanner, which the project may only have indirectly. */
export function loadOxide(context: StepContext<unknown>): Promise<Oxide> {
  return context.load(OXIDE, "^4.1.0", findOxide(context)?.home);
}

function findOxide(
  { findPackage, path }: StepContext<unknown>,
): Package | undefined {
  const direct = findPackage(OXIDE, path);
  if (direct) return direct;

  for (const name of INTEGRATIONS) {
    const integration = findPackage(name, path);
    if (!integration) continue;
    const oxide = findPackage(OXIDE, `${integration.path}/package.json`);
    if (oxide) return oxide;
  }
  return undefined;
}
