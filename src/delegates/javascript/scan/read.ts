// Parses a script, as a module if it can be one.
import { AssetSyntaxError } from "../../../errors.ts";
import type { ScanContext } from "../../../pipeline/interface/mod.ts";
import type { Edit } from "../../../text/code.ts";
import type { Outline } from "../syntax/outline.ts";
import { parse } from "../syntax/parse.ts";
import { ParseError } from "../syntax/tokenizer.ts";

/** A parsed script. */
export interface Reading {
  readonly outline: Outline;
  /** Why it is no module, if it only parses as a classic script. */
  readonly moduleError: AssetSyntaxError | undefined;
  /** Removes what may only stand at the ends of a file. */
  readonly cleanups: readonly Edit[];
}

/** By the character at which parsing stopped. */
const HINTS: Readonly<Record<string, string>> = {
  "<": "If this is JSX, give the file the extension .jsx",
  "@":
    'Browsers have no decorators: set "experimentalDecorators": true in tsconfig.json, which compiles them in TypeScript files',
};

/** Parses the text of `source`, and adopts its source map; throws if it cannot. */
export function readScript(source: ScanContext): Reading {
  const { outline, moduleError } = parseEither(source);
  const cleanups: Edit[] = [];
  if (source.text.startsWith("#!")) {
    cleanups.push({
      start: 0,
      end: /.*/.exec(source.text)![0].length,
      text: "",
    });
  }

  for (const { start, end, url } of outline.mapComments.values()) {
    source.adoptMap(url, start);
    const isInStatement = [...outline.links, ...outline.exportSyntax]
      .some((statement) => statement.start < start && start < statement.end);
    if (!isInStatement) cleanups.push({ start, end, text: "" });
  }
  return { outline, moduleError, cleanups };
}

function parseEither(source: ScanContext): Omit<Reading, "cleanups"> {
  const asModule = attempt(source.text, true);
  if (!(asModule instanceof ParseError)) {
    return { outline: asModule, moduleError: undefined };
  }
  const asScript = attempt(source.text, false);
  if (!(asScript instanceof ParseError)) {
    const fix = "Load the file with a classic script tag of its own";
    return { outline: asScript, moduleError: explain(source, asModule, fix) };
  }

  // The reading that got further is the one that was meant.
  const error = asScript.offset > asModule.offset ? asScript : asModule;
  throw explain(
    source,
    error,
    HINTS[source.text[error.offset] ?? ""] ??
      "Correct the syntax at or just before this place",
  );
}

function attempt(text: string, isModule: boolean): Outline | ParseError {
  try {
    return parse(text, { isModule });
  } catch (error) {
    if (error instanceof ParseError) return error;
    throw error;
  }
}

function explain(
  source: ScanContext,
  { message, offset }: ParseError,
  fix: string,
): AssetSyntaxError {
  return new AssetSyntaxError(message, { ...source.locate(offset), fix });
}
