import type { Place } from "../../errors.ts";
import type { Range } from "../../text/code.ts";
import { escapeHtml } from "../../text/html.ts";
import { decodeEntities } from "./entities.ts";
import type { Attribute, Tag } from "./tokenizer.ts";

/**
 * An editable view of some text: a page, an attribute's value or a `<style>`.
 * Offsets are into `text`, and are translated to those of the file.
 */
export interface Span {
  readonly text: string;
  locate(offset: number): Place;
  replace(start: number, end: number, text: string): void;
}

/** The part of `outer` that `range` covers. */
export function spanWithin(outer: Span, { start, end }: Range): Span {
  return {
    text: outer.text.slice(start, end),
    locate: (offset) => outer.locate(start + offset),
    replace: (from, to, text) => outer.replace(start + from, start + to, text),
  };
}

/** The decoded value of an attribute. Replacements are HTML-escaped. */
export function valueSpan(
  outer: Span,
  { value, isQuoted }: Pick<Attribute, "value" | "isQuoted">,
): Span {
  const raw = spanWithin(outer, value);
  const { text, rawOffset } = decodeEntities(raw.text);
  const escape = isQuoted ? escapeHtml : escapeUnquoted;
  return {
    text,
    locate: (offset) => raw.locate(rawOffset(offset)),
    replace: (start, end, text) =>
      raw.replace(rawOffset(start), rawOffset(end), escape(text)),
  };
}

/** The decoded value of the attribute `name`, if `tag` has it. */
export function valueOf(
  { text }: Pick<Span, "text">,
  tag: Tag,
  name: string,
): string | undefined {
  const value = tag.attributes.get(name)?.value;
  return value && decodeEntities(text.slice(value.start, value.end)).text;
}

/** The attributes of `tag` whose names pass `test`, as they were written. */
export function copyAttributes(
  { text }: Pick<Span, "text">,
  tag: Tag,
  test: (name: string) => boolean,
): string {
  return [...tag.attributes.values()].filter(({ name }) => test(name))
    .map(({ start, end }) => ` ${text.slice(start, end)}`).join("");
}

/** White space would end a value that has no quotes. */
function escapeUnquoted(text: string): string {
  return escapeHtml(text).replace(
    /\s/g,
    (space) => `&#${space.charCodeAt(0)};`,
  );
}
