// A compiled file, as the `plan` and `link` hooks see it.
import type { Awaitable } from "../../async.ts";
import type { Code } from "../../text/code.ts";
import type { BuildContext } from "./build_context.ts";

/** One file, compiled and scanned. */
export interface Module {
  /** Its logical path. */
  readonly path: string;
  /** Its text, with all replacements made. */
  readonly code: Code;
  /** The logical paths it imports, in order. */
  readonly imports: readonly string[];
  /** What its `scan` hook returned. */
  readonly facts: unknown;
  /** The assets that its steps inlined, and that cannot be published alone. */
  readonly absorbed: readonly string[];
}

/** Whether a script is wanted in a scope shared with others, or as a module. */
export type ScriptScope = "shared" | "module";

/** What the `plan` and `link` hooks can ask about other assets. */
export interface GraphContext extends BuildContext {
  /** The module at a logical path, even if it has errors. */
  inspect(path: string, scope?: ScriptScope): Awaitable<Module>;
}
