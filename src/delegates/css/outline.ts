// What is kept of a stylesheet: no tree, only what bundling has to touch.
import type { Range } from "../../text/code.ts";

/** A URL; the range is that of its text, inside any quotes. */
export interface CssUrl extends Range {
  readonly value: string;
  /** The property in whose value it stands. */
  readonly property: string | undefined;
}

/** What follows the URL of an `@import`. */
export interface Conditions {
  /** All of it, as written. */
  readonly text: string;
  /** A name, or empty for an anonymous layer. */
  readonly layer: string | undefined;
  readonly supports: string | undefined;
  readonly media: string | undefined;
  /** Whether it has a `scope()`, which only some browsers know. */
  readonly isScoped: boolean;
}

/** An `@import` that browsers follow. */
export interface CssImport extends Range {
  readonly url: CssUrl;
  readonly conditions: Conditions;
}

/** The outline of one stylesheet. */
export interface CssOutline {
  readonly imports: CssImport[];
  /** The `@layer` statements that stand before any import. */
  readonly leadingLayers: Range[];
  /** Every other URL that a browser may fetch. */
  readonly urls: CssUrl[];
  readonly comments: Range[];
  /** `@import` and `@namespace` rules that come too late to count. */
  readonly lateRules: Range[];
  /** What browsers ignore here, but would misread in the midst of a bundle. */
  readonly debris: Range[];
  /** The layers it declares, in order; `undefined` if names cannot say it. */
  layers: string[] | undefined;
  hasNamespace: boolean;
  /** The custom properties that `@property` gives a syntax other than `*`. */
  readonly typedProperties: Set<string>;
  /** The custom properties that ordinary properties read. */
  readonly usedProperties: Set<string>;
  /** What closes all that the end of the text left open. */
  closing: string;
}
