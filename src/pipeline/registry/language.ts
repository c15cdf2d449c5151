// A language is a delegate as the pipeline uses it: checked, and complete.
import type { Delegate } from "../interface/mod.ts";
import { checkDelegate } from "./checks.ts";

/** A checked delegate, with all that it inherits folded in. */
export interface Language extends Delegate<unknown> {
  readonly contentType: string;
  /** The language that `compile` hands over to. */
  readonly next: Language | undefined;
  /** Whether it is the language of a file in a public folder. */
  readonly isPublic?: boolean;
  /** Whether its files are served as bytes, even if they hold text. */
  readonly isVerbatim?: boolean;
}

/** What a delegate that compiles to another language does not take from its parent. */
const NOT_INHERITED: Delegate<unknown> = {
  contentType: undefined,
  transforms: undefined,
  finalize: undefined,
  lower: undefined,
  minify: undefined,
};

/** Makes the language of `delegate`; throws a `TypeError` if that is malformed. */
export function createLanguage(delegate: Delegate<unknown>): Language {
  const own = withInherited(delegate);
  const next = own.compile?.delegate && createLanguage(own.compile.delegate);
  const contentType = own.contentType ?? next?.contentType;
  if (contentType === undefined) {
    throw new TypeError(
      'A delegate needs "contentType", "extends" or "compile.delegate"',
    );
  }

  // What happens after compiling is up to the language that it compiles to.
  const { plan, link, finalize, lower, minify, mapComment } = next ?? own;
  return {
    ...own,
    contentType,
    next,
    plan,
    link,
    mapComment,
    finalize: own.finalize ?? finalize,
    lower: own.lower ?? lower,
    minify: own.minify ?? minify,
  };
}

function withInherited(delegate: Delegate<unknown>): Delegate<unknown> {
  checkDelegate(delegate);
  if (!delegate.extends) return delegate;

  const parent = withInherited(delegate.extends);
  const dropped = delegate.compile?.delegate ? NOT_INHERITED : {};
  const parse = { ...parent.parse, ...delegate.parse };
  return { ...parent, ...dropped, ...delegate, parse };
}
