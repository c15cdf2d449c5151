// Finds the classes and ids of a selector that are local to its file.
import type { Edit, Range } from "../../../text/code.ts";
import type { Token } from "../statements.ts";

/** What scoping a selector list comes to. */
export interface ScopedSelector {
  /** The local names, without their `.` or `#`. */
  readonly locals: readonly Range[];
  /** Removes `:global` and `:local`. */
  readonly edits: readonly Edit[];
  /** Whether names are global where it ends, and so in the rules it holds. */
  readonly endsGlobal: boolean;
  /** Whether nothing is left of it. */
  readonly isOnlySwitch: boolean;
}

/** A pair of brackets, or the selector list itself. */
interface Group {
  /** How each selector in it starts. */
  readonly startsGlobal: boolean;
  isGlobal: boolean;
  /** Whether its brackets go, as they are those of `:global()` or `:local()`. */
  readonly isSwitch: boolean;
  readonly isAttribute: boolean;
}

/** Reads the selectors in `tokens`, which start global if their parent rule ends so. */
export function scopeSelector(
  text: string,
  tokens: readonly Token[],
  startsGlobal: boolean,
): ScopedSelector {
  const locals: Range[] = [];
  const edits: Edit[] = [];
  const groups: Group[] = [];
  const open = (isGlobal: boolean, { isSwitch = false, isAttribute = false }) =>
    groups.push({ startsGlobal: isGlobal, isGlobal, isSwitch, isAttribute });
  open(startsGlobal, {});

  for (const [index, token] of tokens.entries()) {
    const { type, start, end } = token;
    const group = groups.at(-1)!;
    const before = tokens[index - 1];
    const lead = before?.end === start ? text.slice(before.start, start) : "";
    const word = text.slice(start, end).toLowerCase();

    if (lead === ":" && /^(?:global|local)\(?$/.test(word)) {
      const isGlobal = word.startsWith("global");
      edits.push({ start: before!.start, end, text: "" });
      if (type === "function") open(isGlobal, { isSwitch: true });
      else group.isGlobal = isGlobal;
    } else if (type === "function" || type === "(" || type === "[") {
      open(group.isGlobal, { isAttribute: type === "[" });
    } else if ((type === ")" || type === "]") && groups.length > 1) {
      if (groups.pop()!.isSwitch) edits.push({ start, end, text: "" });
    } else if (type === ",") group.isGlobal = group.startsGlobal;
    else if (!group.isGlobal && !group.isAttribute) {
      if (type === "name" && lead === ".") locals.push({ start, end });
      else if (/^#./.test(word)) locals.push({ start: start + 1, end });
    }
  }

  return {
    locals,
    edits,
    endsGlobal: groups[0]!.isGlobal,
    isOnlySwitch: tokens.length === 2 && edits.length === 1,
  };
}
