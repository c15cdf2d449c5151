// The few compiler options that change what a file means when it runs.
import type { JsxOptions } from "../../options.ts";
import { type Json, stringsOf, textOf } from "../files.ts";

/** How to compile one file of TypeScript or JSX. */
export interface CompilerOptions {
  /** What its JSX turns into as a module. */
  readonly jsx: JsxOptions;
  /**
   * What its JSX turns into in a shared scope, which ignores a server's config.
   */
  readonly scriptJsx: JsxOptions;
  /** TypeScript's `experimentalDecorators`. */
  readonly legacyDecorators: boolean;
  /** TypeScript's `emitDecoratorMetadata`. */
  readonly decoratorMetadata: boolean;
  /** The opposite of TypeScript's `useDefineForClassFields`. */
  readonly assignsFields: boolean;
}

/** What `options` say about JSX, if anything. */
export function jsxOf(options: Json): JsxOptions | undefined {
  const [importSource] = stringsOf(options.jsxImportSource);
  const [pragma] = stringsOf(options.jsxFactory);
  const [pragmaFrag] = stringsOf(options.jsxFragmentFactory);
  const isAutomatic = /^(?:react-jsx|precompile)/i.test(textOf(options.jsx));
  if (pragma && !isAutomatic) return { pragma, pragmaFrag };
  return importSource ? { importSource } : undefined;
}

/** What `options` say about classes. */
export function classOptionsOf(
  options: Json,
): Omit<CompilerOptions, "jsx" | "scriptJsx"> {
  // Before ES2022, `useDefineForClassFields` is off by default.
  const target = textOf(options.target);
  const predatesFields = /^es(?:[356]|201\d|202[01])$/i.test(target);
  const definesFields = options.useDefineForClassFields ?? !predatesFields;
  return {
    legacyDecorators: options.experimentalDecorators === true,
    decoratorMetadata: options.emitDecoratorMetadata === true,
    assignsFields: !definesFields,
  };
}
