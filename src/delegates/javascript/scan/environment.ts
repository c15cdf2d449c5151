// Inlines `import.meta.env`, `import.meta.hot` and `process.env.NODE_ENV`.
//
// A replacement may start a statement, where a bracket would continue the line
// before. So `Array.of(x)[0]` and `Object({…})` stand in for parentheses.
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import type { Edit, Range } from "../../../text/code.ts";
import { isAssigning, readMember, tokensAt } from "../syntax/literals.ts";
import type { Outline } from "../syntax/outline.ts";

/** The keys of the `define` option that add to `import.meta.env`. */
const ENV_PREFIX = "import.meta.env.";

/** The edits that replace each read of the environment with its value. */
export function expandEnvironment(
  context: ScanContext,
  outline: Outline,
): Edit[] {
  const edits: Edit[] = [];
  for (const meta of outline.metas) {
    const edit = expandMeta(context, meta);
    if (edit) edits.push(edit);
  }

  if (outline.declarations.has("process")) return edits;
  for (const use of outline.uses) {
    if (use.name !== "process" || use.isShorthand) continue;
    const edit = expandNodeEnv(context, use);
    if (edit) edits.push(edit);
  }
  return edits;
}

/** The edit for an `import.meta`, if `.hot` or `.env` follows it. */
function expandMeta(
  context: ScanContext,
  { start, end }: Range,
): Edit | undefined {
  const p = tokensAt(context.text, end);
  const member = readMember(p);
  if (member === "hot") {
    const mayBeHot = context.options.dev && !context.options.isServer;
    if (mayBeHot || isAssigning(p)) return undefined;
    return { start, end: p.lastEnd, text: "undefined" };
  }
  if (member !== "env") return undefined;

  const values = environmentOf(context);
  const objectEnd = p.lastEnd;
  const name = readMember(p);
  const isConstant = name !== undefined && !isAssigning(p) && !p.is("(");
  return isConstant
    ? { start, end: p.lastEnd, text: values.get(name) ?? "undefined" }
    : { start, end: objectEnd, text: writeObject(values) };
}

/** The edit for a use of `process`, if it reads `process.env.NODE_ENV`. */
function expandNodeEnv(
  context: ScanContext,
  { start, end }: Range,
): Edit | undefined {
  const p = tokensAt(context.text, end);
  const isRead = readMember(p) === "env" && readMember(p) === "NODE_ENV" &&
    !isAssigning(p);
  if (!isRead) return undefined;

  // A classic script may be on a page that has a `process` of its own.
  const mode = modeOf(context.options);
  const text = context.options.sharesScope
    ? `Array.of(typeof process === "undefined" ? ${mode} : process.env.NODE_ENV)[0]`
    : mode;
  return { start, end: p.lastEnd, text };
}

/** The value of `NODE_ENV`, as an expression. */
export function modeOf({ dev }: { dev: boolean }): string {
  return dev ? '"development"' : '"production"';
}

/** The members of `import.meta.env`, each as an expression. */
function environmentOf(context: ScanContext): Map<string, string> {
  const { dev, define, isServer } = context.options;
  const values = new Map([
    ["BASE_URL", JSON.stringify(context.urlOf("/"))],
    ["DEV", String(dev)],
    ["MODE", modeOf({ dev })],
    ["PROD", String(!dev)],
    ["SSR", String(isServer)],
  ]);
  for (const [key, expression] of Object.entries(define)) {
    if (!key.startsWith(ENV_PREFIX)) continue;
    const name = key.slice(ENV_PREFIX.length);
    if (name === "" || name.includes(".")) continue;
    values.set(name, `Array.of(${expression})[0]`);
  }
  return values;
}

function writeObject(values: ReadonlyMap<string, string>): string {
  const members = [...values].map(([name, value]) => `${name}: ${value}`);
  return `Object({ ${members.join(", ")} })`;
}
