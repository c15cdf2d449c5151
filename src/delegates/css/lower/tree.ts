// A stylesheet as a tree of statements, which keeps all of its text.
import { type Statement, StatementReader } from "../statements.ts";

/** A statement, with its block if it has one. */
export interface Node extends Statement {
  /** As written, up to its `;` or `{`, with the spaces and comments there. */
  readonly text: string;
  /** The spaces and comments before it. */
  readonly lead: string;
  /** What its block holds. The last child ends with the `}`. */
  readonly children: Node[];
}

/** The top-level statements of `css`. */
export function parseTree(css: string): Node[] {
  const reader = new StatementReader(css);
  const top: Node[] = [];
  const blocks = [top];

  let previousEnd = 0;
  while (true) {
    const statement = reader.read();
    const { start, ending, endingStart } = statement;
    const node: Node = {
      ...statement,
      text: css.slice(start, endingStart),
      lead: css.slice(previousEnd, start),
      children: [],
    };
    blocks.at(-1)!.push(node);
    previousEnd = endingStart + 1;

    if (ending === "") return top;
    if (ending === "{") blocks.push(node.children);
    else if (ending === "}") blocks.pop();
  }
}

/** The declarations among `nodes`. */
export function declarationsIn(nodes: readonly Node[]): Node[] {
  return nodes.filter(({ kind }) => kind === "declaration");
}

/** The parts of a selector or a media query list, between its commas. */
export function splitList(list: string): string[] {
  const parts: string[] = [];
  let partStart = 0;
  let partEnd = 0;
  for (const { type, start, end, depth } of tokensOf(list)) {
    if (type === "," && depth === 0) {
      parts.push(list.slice(partStart, partEnd));
      partStart = end;
      partEnd = end;
      continue;
    }
    if (partStart === partEnd) partStart = start;
    partEnd = end;
  }
  return [...parts, list.slice(partStart, partEnd)];
}

/** The tokens of a selector or a condition. */
export function tokensOf(prelude: string): Statement["tokens"] {
  return new StatementReader(prelude).read().tokens;
}
