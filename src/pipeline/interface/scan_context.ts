// What a `scan` hook works with.
import type { AssetKind } from "../../assets/content_type.ts";
import type { Place } from "../../errors.ts";
import type { Code, Range } from "../../text/code.ts";
import type { BuildContext } from "./build_context.ts";

/** The context of a `scan` hook: one file. Offsets are into `text`. */
export interface ScanContext extends BuildContext {
  /** The text to scan. */
  readonly text: string;
  /** `text`, as code that knows where each part of it was written. */
  readonly code: Code;
  /** The file as it is written, before any rule or step. */
  readonly written: Code;
  /** The logical paths imported so far, by rules too. */
  readonly imports: readonly string[];
  /** Where the character at `offset` was written. */
  locate(offset: number): Place;
  /** A `locate` that is safe to keep in the facts, as it keeps no context alive. */
  locator(): (offset: number) => Place;
  /** Replaces a range, once the hook has ended. */
  replace(start: number, end: number, text: string): void;
  /** Removes a range, and its line break if nothing else is on the line. */
  remove(range: Range): void;
  /** Imports the asset at a logical path, or reports at `offset` why not. */
  import(path: string, offset: number, from?: string): AssetKind | undefined;
  /** Makes the replacements so far; `text` and offsets then follow them. */
  apply(): void;
  /** Maps the text through the source map at `url`, if that exists. */
  adoptMap(url: string, offset: number): void;
}
