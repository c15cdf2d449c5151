// `import.meta.env`, `import.meta.hot` and `process.env.NODE_ENV`
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import type { Edit } from "../../../text/code.ts";
import { isAssigning, readMember, tokensAt } from "../syntax/literals.ts";
import type { Outline } from "../syntax/outline.ts";

const DEFINED = "import.meta.env.";

/** Replaces each read of the environment with its value. */
export function expandEnvironment(
  source: ScanContext,
  outline: Outline,
): Edit[] {
  const edits: Edit[] = [];
  for (const { start, end } of outline.metas) {
    const p = tokensAt(source.text, end);
    const member = readMember(p);
    const mayBeHot = source.options.dev && !source.options.isServer;
    if (member === "hot" && !mayBeHot && !isAssigning(p)) {
      edits.push({ start, end: p.lastEnd, text: "undefined" });
    }
    if (member !== "env") continue;

    const values = environmentOf(source);
    const objectEnd = p.lastEnd;
    const name = readMember(p);
    const isConstant = name !== undefined && !isAssigning(p) && !p.is("(");
    edits.push(
      isConstant
        ? { start, end: p.lastEnd, text: values.get(name) ?? "undefined" }
        : { start, end: objectEnd, text: writeObject(values) },
    );
  }

  if (outline.declarations.has("process")) return edits;
  for (const { name, start, end, isShorthand } of outline.uses) {
    if (name !== "process" || isShorthand) continue;
    const p = tokensAt(source.text, end);
    const isRead = readMember(p) === "env" && readMember(p) === "NODE_ENV" &&
      !isAssigning(p);
    if (!isRead) continue;
    // A classic script may be on a page that has a `process` of its own.
    const mode = modeOf(source.options);
    const text = source.options.sharesScope
      ? `Array.of(typeof process === "undefined" ? ${mode} : process.env.NODE_ENV)[0]`
      : mode;
    edits.push({ start, end: p.lastEnd, text });
  }
  return edits;
}

/** The value of `NODE_ENV`, as an expression. */
export function modeOf({ dev }: { dev: boolean }): string {
  return dev ? '"development"' : '"production"';
}

/** Each value is an expression that can stand at the start of a statement. */
function environmentOf(source: ScanContext): Map<string, string> {
  const { dev, define, isServer } = source.options;
  const values = new Map([
    ["BASE_URL", JSON.stringify(source.urlOf("/"))],
    ["DEV", String(dev)],
    ["MODE", modeOf({ dev })],
    ["PROD", String(!dev)],
    ["SSR", String(isServer)],
  ]);
  for (const [key, expression] of Object.entries(define)) {
    const name = key.startsWith(DEFINED) && key.slice(DEFINED.length);
    if (!name || name.includes(".")) continue;
    values.set(name, `Array.of(${expression})[0]`);
  }
  return values;
}

function writeObject(values: ReadonlyMap<string, string>): string {
  const members = [...values].map(([name, value]) => `${name}: ${value}`);
  // A bracket at the start of a statement would continue the one before.
  return `Object({ ${members.join(", ")} })`;
}
