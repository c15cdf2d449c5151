// The result of parsing a stylesheet: no syntax tree, only what bundling needs.
import type { Range } from "../../text/code.ts";

/** A URL; the range is that of its text, inside any quotes. */
export interface CssUrl extends Range {
  readonly value: string;
  /** The property whose value contains the URL. */
  readonly property: string | undefined;
}

/** What follows the URL of an `@import`, such as `layer(base) screen`. */
export interface Conditions {
  /** All the conditions, as written. */
  readonly text: string;
  /** The layer's name, or empty for an anonymous layer. */
  readonly layer: string | undefined;
  readonly supports: string | undefined;
  readonly media: string | undefined;
  /** Whether there is a `scope()`, which only some browsers support. */
  readonly isScoped: boolean;
}

/** The conditions of a plain `@import`. */
export const NO_CONDITIONS: Conditions = {
  text: "",
  layer: undefined,
  supports: undefined,
  media: undefined,
  isScoped: false,
};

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
  /** The URLs that a browser may fetch, apart from those of imports. */
  readonly urls: CssUrl[];
  readonly comments: Range[];
  /** `@import` and `@namespace` rules that browsers ignore, as other rules precede them. */
  readonly lateRules: Range[];
  /** Text that browsers ignore in this file, but would misread within a bundle. */
  readonly invalidRules: Range[];
  /** The declared layers, in order; `undefined` if any is anonymous or conditional. */
  layers: string[] | undefined;
  hasNamespace: boolean;
  /** The custom properties that `@property` gives a syntax other than `*`. */
  readonly typedProperties: Set<string>;
  /** The custom properties that ordinary properties read. */
  readonly usedProperties: Set<string>;
  /** The text that closes whatever the file leaves open at its end, such as `")}`. */
  closing: string;
}
