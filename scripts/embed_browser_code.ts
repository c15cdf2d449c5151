// Turns the sources in browser/ into text that the package can serve with no
// compiler and no file access. With --check, fails if that text is out of date.
import { type AnyNode, parse } from "acorn";
import { analyze } from "eslint-scope";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { minifySync, transformSync } from "rolldown/utils";

const SOURCES = new URL("../browser/", import.meta.url);
const TARGET = new URL("../src/browser_code/generated.ts", import.meta.url);
const SYNTAX = { ecmaVersion: 2022, sourceType: "module" } as const;
/** What a template literal must escape. */
const TEMPLATE_SYNTAX = /[`\\]|\$(?=\{)/g;

interface Declaration {
  readonly name: string;
  readonly text: string;
  /** Its free variables: the names that it uses and does not declare. */
  readonly free: ReadonlySet<string>;
}

/** The JavaScript of a file, with no types and no comments. */
function compile(file: string): string {
  const source = readFileSync(new URL(file, SOURCES), "utf8");
  const { code, errors } = transformSync(file, source, { tsconfig: false });
  if (errors.length > 0) throw errors[0];
  return minifySync("_.js", code, {
    module: true,
    compress: false,
    mangle: false,
    codegen: { removeWhitespace: false },
  }).code;
}

function declarationsOf(file: string): Declaration[] {
  const code = compile(file);
  return parse(code, SYNTAX).body.flatMap((statement) => {
    const node = statement.type === "ExportNamedDeclaration"
      ? statement.declaration
      : statement;
    if (!node || node.type === "ImportDeclaration") return [];

    const name = declaredName(node);
    if (name === undefined) {
      throw new Error(
        `${file}: each top-level statement must declare one name`,
      );
    }
    const text = code.slice(node.start, node.end);
    return [{ name, text, free: freeNamesOf(text) }];
  });
}

/** The name that `node` declares, if it declares exactly one. */
function declaredName(node: AnyNode): string | undefined {
  if (node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") {
    return node.id?.name;
  }
  if (node.type !== "VariableDeclaration" || node.declarations.length !== 1) {
    return undefined;
  }
  const { id } = node.declarations[0]!;
  return id.type === "Identifier" ? id.name : undefined;
}

function freeNamesOf(text: string): Set<string> {
  const tree = parse(text, { ...SYNTAX, ranges: true });
  const { through } = analyze(tree as never, SYNTAX).globalScope!;
  return new Set(through.map(({ identifier }) => identifier.name));
}

/** Each declaration after those that it uses, as far as cycles allow. */
function inOrderOfUse(all: readonly Declaration[]): Map<string, Declaration> {
  const byName = new Map<string, Declaration>();
  for (const declaration of all) {
    if (byName.has(declaration.name)) {
      throw new Error(`Two files in browser/ declare "${declaration.name}"`);
    }
    byName.set(declaration.name, declaration);
  }

  const seen = new Set<string>();
  const ordered = new Map<string, Declaration>();
  function visit(name: string): void {
    if (seen.has(name) || !byName.has(name)) return;
    seen.add(name);
    byName.get(name)!.free.forEach(visit);
    ordered.set(name, byName.get(name)!);
  }
  for (const name of byName.keys()) visit(name);
  return ordered;
}

function writeModule(declarations: ReadonlyMap<string, Declaration>): string {
  const entries = [...declarations.values()].map(({ name, text, free }) => {
    const uses = [...free].filter((used) => declarations.has(used)).sort();
    const escaped = text.replace(TEMPLATE_SYNTAX, "\\$&");
    return `${name}: [${JSON.stringify(uses)}, \`${escaped}\`],\n`;
  });
  const names = [...declarations.keys()].map((name) => `  | "${name}"\n`);
  return `// deno-fmt-ignore-file
// Generated from browser/ by \`deno task embed\`. Do not edit.

/** A top-level name of the code that runs in browsers. */
export type BrowserName =
${names.join("").trimEnd()};

/** The names that each declaration uses, and its text. */
export const DECLARATIONS: Readonly<Record<BrowserName, readonly [BrowserName[], string]>> = {
${entries.join("")}};
`;
}

const files = readdirSync(SOURCES, { recursive: true, encoding: "utf8" })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts")).sort();
const text = writeModule(inOrderOfUse(files.flatMap(declarationsOf)));

if (!process.argv.includes("--check")) {
  writeFileSync(TARGET, text);
} else if (readFileSync(TARGET, "utf8") !== text) {
  console.error("The embedded browser code is out of date: deno task embed");
  process.exitCode = 1;
}
