// Finds the classes and ids of a selector that are local to its file.
import type { Edit, Range } from "../../../text/code.ts";
import type { Token } from "../statements.ts";

/** The result of scoping a selector list. */
export interface ScopedSelector {
  /** The local names, without their `.` or `#`. */
  readonly locals: readonly Range[];
  /** Removes `:global` and `:local`. */
  readonly edits: readonly Edit[];
  /** Whether names are global where it ends, and so in the rules it holds. */
  readonly endsGlobal: boolean;
  /** Whether the whole selector is `:global` or `:local`. */
  readonly isBareSwitch: boolean;
}

/** A pair of brackets, or the selector list itself. */
interface Group {
  /** Whether names are global at its start, and after each of its commas. */
  readonly startsGlobal: boolean;
  isGlobal: boolean;
  /** Whether it is a `:global()` or `:local()`, whose brackets are removed. */
  readonly isSwitch: boolean;
  readonly isAttribute: boolean;
}

const SWITCH = /^(?:global|local)\(?$/;

/** Finds the local names in a selector list. A nested one inherits `startsGlobal`. */
export function scopeSelector(
  text: string,
  tokens: readonly Token[],
  startsGlobal: boolean,
): ScopedSelector {
  const locals: Range[] = [];
  const edits: Edit[] = [];
  const groups = [newGroup(startsGlobal)];

  for (const [index, token] of tokens.entries()) {
    const { type, start, end } = token;
    const group = groups.at(-1)!;
    const before = tokens[index - 1];
    const isAttached = before?.end === start;
    const prefix = isAttached ? text.slice(before.start, start) : "";
    const word = text.slice(start, end).toLowerCase();

    if (prefix === ":" && SWITCH.test(word)) {
      const isGlobal = word.startsWith("global");
      edits.push({ start: before!.start, end, text: "" });
      if (type !== "function") group.isGlobal = isGlobal;
      else groups.push(newGroup(isGlobal, { isSwitch: true }));
    } else if (type === "function" || type === "(" || type === "[") {
      groups.push(newGroup(group.isGlobal, { isAttribute: type === "[" }));
    } else if ((type === ")" || type === "]") && groups.length > 1) {
      groups.pop();
      if (group.isSwitch) edits.push({ start, end, text: "" });
    } else if (type === ",") {
      group.isGlobal = group.startsGlobal;
    } else if (!group.isGlobal && !group.isAttribute) {
      if (type === "name" && prefix === ".") locals.push({ start, end });
      else if (/^#./.test(word)) locals.push({ start: start + 1, end });
    }
  }

  return {
    locals,
    edits,
    endsGlobal: groups[0]!.isGlobal,
    isBareSwitch: tokens.length === 2 && edits.length === 1,
  };
}

function newGroup(
  isGlobal: boolean,
  { isSwitch = false, isAttribute = false } = {},
): Group {
  return { startsGlobal: isGlobal, isGlobal, isSwitch, isAttribute };
}
