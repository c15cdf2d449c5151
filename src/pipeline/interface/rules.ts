// Rules: patterns that find imports, references and other text.
import type { Asset } from "../../assets/asset.ts";
import type { AssetKind } from "../../assets/content_type.ts";
import type { ReferenceFormat } from "../../assets/reference_urls.ts";
import type { Awaitable } from "../../async.ts";
import type { HookContext } from "./hook_context.ts";

/** What a rule's handler is given. */
export interface RuleContext<Data = Record<string, unknown>>
  extends HookContext<Data> {
  /** The match, with `indices`. */
  readonly match: RegExpExecArray;
}

/** What the handler of an `import` rule is given. */
export interface ImportRuleContext<Data = Record<string, unknown>>
  extends RuleContext<Data> {
  /** The asset that is imported. */
  readonly asset: AssetKind;
}

/** What the handler of a `reference` rule is given. */
export interface ReferenceRuleContext<Data = Record<string, unknown>>
  extends RuleContext<Data> {
  /** The asset that is referred to, finished. */
  readonly asset: Asset;
  /** What the URL asks for. */
  readonly format: ReferenceFormat;
}

/** New text, or new text and a range of its own; nothing for the default. */
export type Replacement =
  | string
  | { readonly text?: string; readonly start: number; readonly end: number }
  | null
  | void;

/** Finds imports. By default, the whole match is removed. */
export interface ImportRule<Data = Record<string, unknown>> {
  /** Needs a group named `path`; see `patterns.quotedPath`. */
  readonly pattern: RegExp;
  /** Returns the replacement. */
  handler?(context: ImportRuleContext<Data>): Awaitable<Replacement>;
}

/** Finds references. By default, the group `quoted` becomes the URL. */
export interface ReferenceRule<Data = Record<string, unknown>> {
  /** Needs a group named `quoted`, the URL; see `patterns.reference`. */
  readonly pattern: RegExp;
  /** Returns the replacement. */
  handler?(context: ReferenceRuleContext<Data>): Awaitable<Replacement>;
}

/** Finds any text of interest. By default, the whole match is removed. */
export interface ParseRule<Data = Record<string, unknown>> {
  /** What to look for. */
  readonly pattern: RegExp;
  /** Returns the replacement. */
  handler?(context: RuleContext<Data>): Awaitable<Replacement>;
}
