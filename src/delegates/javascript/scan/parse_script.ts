// Parses a script, as a module if it can be one.
import { AssetSyntaxError } from "../../../errors.ts";
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import type { Edit } from "../../../text/code.ts";
import type { Outline } from "../syntax/outline.ts";
import { tryParse } from "../syntax/parse.ts";
import { ParseError } from "../syntax/tokenizer.ts";

/** A parsed script. */
export interface ParsedScript {
  readonly outline: Outline;
  /** The error from parsing it as a module, if it only parses as a script. */
  readonly moduleError: AssetSyntaxError | undefined;
  /** The edits that remove its hashbang and `sourceMappingURL` comments. */
  readonly cleanups: readonly Edit[];
}

/** Fixes to suggest, by the character at which parsing stopped. */
const HINTS: Readonly<Record<string, string>> = {
  "<": "If this is JSX, give the file the extension .jsx",
  "@":
    'Browsers have no decorators: set "experimentalDecorators": true in tsconfig.json, which compiles them in TypeScript files',
};

/** Parses the text being scanned, and adopts its source map. Throws if invalid. */
export function parseScript(context: ScanContext): ParsedScript {
  const { outline, moduleError } = parseAsModuleOrScript(context);

  const cleanups: Edit[] = [];
  if (context.text.startsWith("#!")) {
    const [hashbang] = /.*/.exec(context.text)!;
    cleanups.push({ start: 0, end: hashbang.length, text: "" });
  }

  for (const { start, end, url } of outline.mapComments.values()) {
    context.adoptMap(url, start);
    // A comment inside `import` or `export` syntax is removed along with that.
    const isInStatement = [...outline.links, ...outline.exportSyntax]
      .some((statement) => statement.start < start && start < statement.end);
    if (!isInStatement) cleanups.push({ start, end, text: "" });
  }
  return { outline, moduleError, cleanups };
}

function parseAsModuleOrScript(
  context: ScanContext,
): Omit<ParsedScript, "cleanups"> {
  const asModule = tryParse(context.text, { isModule: true });
  if (!(asModule instanceof ParseError)) {
    return { outline: asModule, moduleError: undefined };
  }

  const asScript = tryParse(context.text, { isModule: false });
  if (!(asScript instanceof ParseError)) {
    const fix = "Load the file with a classic script tag of its own";
    return { outline: asScript, moduleError: explain(context, asModule, fix) };
  }

  // The attempt that got further is likely the one that the author meant.
  const error = asScript.offset > asModule.offset ? asScript : asModule;
  const fix = HINTS[context.text.charAt(error.offset)] ??
    "Correct the syntax at or just before this place";
  throw explain(context, error, fix);
}

function explain(
  context: ScanContext,
  { message, offset }: ParseError,
  fix: string,
): AssetSyntaxError {
  return new AssetSyntaxError(message, { ...context.locate(offset), fix });
}
