// EJS client templates. The `ejs` package compiles them to a `with` statement,
// which modules forbid. Here each free variable is rewritten to a lookup instead.
import type { StepContext, StepResult } from "../../pipeline/interface/mod.ts";
import {
  type Code,
  type Edit,
  joinCode,
  originalCode,
  type Part,
} from "../../text/code.ts";
import { writeSourceMap } from "../../text/source_map.ts";
import { checkBraces } from "../javascript/braces.ts";
import { replaceUse } from "../javascript/script.ts";
import type { Use } from "../javascript/syntax/outline.ts";
import { parse, tryParse } from "../javascript/syntax/parse.ts";
import { ParseError } from "../javascript/syntax/tokenizer.ts";
import { execFrom } from "../matching.ts";

const TAG = /<%%|%%>|(?:(?<![ \t])[ \t]+)?<%_|<%[=#-]?/g;
const TAG_END = /_%>[ \t]*(?:\r?\n)?|-%>(?:\r?\n)?|%>/g;
/** The tags that only stand for text. */
const ESCAPED_TAGS: Readonly<Record<string, string>> = {
  "<%%": "<%",
  "%%>": "%>",
};
const IDENTIFIER = /[\p{ID_Start}_$][\p{ID_Continue}$]*/gu;
const PROLOGUE = `(function (locals) {
locals = { __proto__: null, ...locals };
const $ejs = {
  html: "",
  get: (name, outer) => name in locals ? locals[name] : outer(),
  raw(value) { $ejs.html += value ?? ""; },
  text: (value) => $ejs.raw(String(value ?? "").replace(/[&<>"']/g, (c) =>
    ({ "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&#34;", "'": "&#39;" })[c])),
};
`;

/** Compiles a template: into `JST` for a shared scope, else to a default export. */
export function compileTemplate(context: StepContext<unknown>): StepResult {
  const { path, options } = context;
  const name = JSON.stringify(path.slice(1).replace(/\.jst\.ejs$/i, ""));
  const body = translate(context);
  checkBraces(body.text, context);
  const code = joinCode([
    options.sharesScope
      ? `(globalThis.JST ??= {})[${name}] = `
      : "export default ",
    PROLOGUE,
    seedVariables(body),
    lookUpNames(body),
    "\n;return $ejs.html;\n});\n",
  ]);
  return { content: code.text, map: writeSourceMap(code) };
}

/** Turns the template's text and tags into the statements of its function. */
function translate(
  { path, content, options, error }: StepContext<unknown>,
): Code {
  const source = originalCode(path, content);
  // Sprockets's EJS gem swaps the meanings of the two output tags.
  const writers: Record<string, string> = options.sprockets
    ? { "<%=": "raw", "<%-": "text" }
    : { "<%=": "text", "<%-": "raw" };
  const parts: Part[] = [];
  let at = 0;

  function writeText(end: number, suffix = ""): void {
    const text = content.slice(at, end) + suffix;
    if (text === "") return;
    parts.push(source.slice(at, end, `;$ejs.raw(${JSON.stringify(text)});\n`));
  }

  /** Translates the tag whose code starts at `at`, and moves past it. */
  function writeTag({ 0: opener, index: offset }: RegExpExecArray): void {
    const start = at;
    const closer = execFrom(TAG_END, content, start) ??
      error(`The tag "${opener.trim()}" is never closed`, {
        offset,
        fix: 'Close it with "%>"',
      });
    const end = closer.index;
    at = end + closer[0].length;

    const writer = writers[opener];
    if (writer) {
      const expression = content.slice(start, end).trimEnd().replace(/;$/, "");
      parts.push(
        `;$ejs.${writer}(`,
        source.slice(start, start + expression.length),
        source.slice(end, at, "\n);\n"),
      );
    } else if (opener !== "<%#") {
      parts.push(source.slice(start, end), "\n");
    }
  }

  while (true) {
    const tag = execFrom(TAG, content, at);
    if (!tag) break;

    const escaped = ESCAPED_TAGS[tag[0]];
    writeText(tag.index, escaped);
    at = tag.index + tag[0].length;
    if (!escaped) writeTag(tag);
  }
  writeText(content.length);
  return joinCode(parts);
}

/**
 * Initializes each `var` from the data, as under `with` the statement
 * `var title = title || "none"` reads the data's `title`.
 */
function seedVariables({ text }: Code): string {
  const outline = tryParse(text, { isModule: false });
  if (outline instanceof ParseError) return "";

  return [...outline.declarations]
    .filter(([, { kind }]) => kind === "var")
    .map(([name]) => `var ${name} = locals.${name};\n`).join("");
}

/** Rewrites each undeclared name to read the data, and failing that the global. */
function lookUpNames(body: Code): Code {
  const opening = "function template(locals, $ejs) {\n";
  const text = `${opening}${body.text}\n}`;
  const watch = text.match(IDENTIFIER)!;
  try {
    const { uses } = parse(text, { isModule: false, watch });
    return body.edit(uses.map((use): Edit => ({
      ...replaceUse(use, lookUp(use, text)),
      start: use.start - opening.length,
      end: use.end - opening.length,
    })));
  } catch (error) {
    // The JavaScript delegate runs next, and reports the error with its place.
    if (error instanceof ParseError) return body;
    throw error;
  }
}

function lookUp({ name, start, role }: Use, text: string): string {
  if (role === "write") return `locals.${name}`;

  // `typeof missing` must not throw.
  const before = text.slice(Math.max(0, start - 20), start);
  const followsTypeof = /typeof[\s(]+$/.test(before);
  const outer = followsTypeof
    ? `typeof ${name} < "u" ? ${name} : undefined`
    : name;
  const read = `$ejs.get("${name}", () => ${outer})`;
  return role === "construct" ? `(${read})` : read;
}
