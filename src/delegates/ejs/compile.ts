// EJS client templates. The `ejs` package compiles them to a `with` statement,
// which no module may hold; here each free name is looked up instead.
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
import type { Use } from "../javascript/syntax/outline.ts";
import { parse } from "../javascript/syntax/parse.ts";
import { ParseError } from "../javascript/syntax/tokenizer.ts";

const TAG = /<%%|%%>|(?:(?<![ \t])[ \t]+)?<%_|<%[=#-]?/g;
const TAG_END = /_%>[ \t]*(?:\r?\n)?|-%>(?:\r?\n)?|%>/g;
const HEAD = `(function (locals) {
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
    HEAD,
    seedVariables(body),
    lookUpNames(body),
    "\n;return $ejs.html;\n});\n",
  ]);
  return { content: code.text, map: writeSourceMap(code) };
}

function translate(
  { path, content, options, error }: StepContext<unknown>,
): Code {
  const source = originalCode(path, content);
  // The gem that Sprockets compiles with has the two tags the other way round.
  const writers: Record<string, string> = options.sprockets
    ? { "<%=": "raw", "<%-": "text" }
    : { "<%=": "text", "<%-": "raw" };
  const parts: Part[] = [];
  let at = 0;
  function writeText(end: number, suffix = ""): void {
    const text = content.slice(at, end) + suffix;
    if (text) {
      parts.push(
        source.slice(at, end, `;$ejs.raw(${JSON.stringify(text)});\n`),
      );
    }
  }
  TAG.lastIndex = 0;
  for (let tag; (tag = TAG.exec(content)); TAG.lastIndex = at) {
    const start = TAG.lastIndex;
    const literal = { "<%%": "<%", "%%>": "%>" }[tag[0]];
    writeText(tag.index, literal);
    at = TAG_END.lastIndex = start;
    if (literal) continue;
    const end = TAG_END.exec(content) ??
      error(`The tag "${tag[0].trim()}" is never closed`, {
        offset: tag.index,
        fix: 'Close it with "%>"',
      });
    at = TAG_END.lastIndex;
    const code = content.slice(start, end.index);
    const writer = writers[tag[0]];
    if (writer) {
      const value = source.slice(
        start,
        start + code.trimEnd().replace(/;$/, "").length,
      );
      parts.push(
        `;$ejs.${writer}(`,
        value,
        source.slice(end.index, at, "\n);\n"),
      );
    } else if (tag[0] !== "<%#") {
      parts.push(source.slice(start, end.index), "\n");
    }
  }
  writeText(content.length);
  return joinCode(parts);
}

/** In EJS, `var title = title || "none"` starts from the data's `title`. */
function seedVariables({ text }: Code): string {
  try {
    return [...parse(text, { isModule: false }).declarations]
      .filter(([, { kind }]) => kind === "var")
      .map(([name]) => `var ${name} = locals.${name};\n`).join("");
  } catch (error) {
    if (error instanceof ParseError) return "";
    throw error;
  }
}

/** Has each name that the template does not declare come from the data first. */
function lookUpNames(body: Code): Code {
  const opening = "function template(locals, $ejs) {\n";
  const text = `${opening}${body.text}\n}`;
  const watch = text.match(/[\p{ID_Start}_$][\p{ID_Continue}$]*/gu)!;
  try {
    const { uses } = parse(text, { isModule: false, watch });
    return body.edit(uses.map((use): Edit => ({
      start: use.start - opening.length,
      end: use.end - opening.length,
      text: (use.isShorthand ? `${use.name}: ` : "") + lookUp(use, text),
    })));
  } catch (error) {
    // The JavaScript delegate meets it next, and says where it was written.
    if (error instanceof ParseError) return body;
    throw error;
  }
}

function lookUp({ name, start, role }: Use, text: string): string {
  if (role === "write") return `locals.${name}`;
  const isTested = /typeof[\s(]+$/.test(
    text.slice(Math.max(0, start - 20), start),
  );
  const outer = isTested ? `typeof ${name} < "u" ? ${name} : undefined` : name;
  const read = `$ejs.get("${name}", () => ${outer})`;
  return role === "construct" ? `(${read})` : read;
}
