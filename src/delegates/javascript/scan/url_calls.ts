// Finds the calls that are known to take a URL, where that is a plain string.
import { isRecord } from "../../../arguments.ts";
import type { Load } from "../script.ts";
import { readData, readValidLiteral, tokensAt } from "../syntax/literals.ts";
import type { Literal } from "../syntax/outline.ts";
import { textRanges } from "../syntax/parse.ts";
import type { Parser } from "../syntax/parser.ts";

/** One URL that a call is given. */
export interface UrlCall {
  readonly url: Literal;
  /** `scope` is that option of `serviceWorker.register`. */
  readonly callee:
    | "worker"
    | "service"
    | "worklet"
    | "importScripts"
    | "fetch"
    | "scope";
  /** How the file is run, unless it is only fetched. */
  readonly load: Load | undefined;
}

const REGISTER = String.raw`\bserviceWorker\s*\??\.\s*register`;
/** A `(` before a string with an extension, which an app's route rarely has. */
const OPENING = String.raw`\s*\(\s*(?=["'\`][^"'\`\n]*\.\w)`;

/** For each callee, a pattern for the code that leads up to the string. */
const LEADS = Object.entries({
  worker: String.raw`\bnew\s+(?:\w+\.)?(?:Shared)?Worker${OPENING}`,
  service: REGISTER + OPENING,
  worklet: String.raw`Worklet\s*\.\s*addModule${OPENING}`,
  importScripts: String.raw`\bimportScripts${OPENING}`,
  fetch: String.raw`\bfetch${OPENING}`,
  scope: String
    .raw`${REGISTER}\s*\([^;{]{1,200}\{[^{}]{0,200}?\bscope["']?\s*:\s*`,
}).map(([callee, lead]) => ({
  callee: callee as UrlCall["callee"],
  pattern: new RegExp(lead, "g"),
}));

/** A quick test that rules out most scripts. */
const MAY_CALL = /Work(?:er|let)|importScripts|fetch/;

/** Finds the URLs that known calls are given. `code` must parse as `isModule` says. */
export function findUrlCalls(code: string, isModule: boolean): UrlCall[] {
  if (!MAY_CALL.test(code)) return [];
  const candidates = LEADS.flatMap(({ callee, pattern }) =>
    [...code.matchAll(pattern)]
      .map((match) => ({ callee, start: match.index + match[0].length }))
  );
  if (candidates.length === 0) return [];

  // A match inside a string or a comment does not end where a string starts.
  const textStarts = new Set(
    textRanges(code, isModule).map(({ start }) => start),
  );
  return candidates.filter(({ start }) => textStarts.has(start))
    .flatMap(({ callee, start }) =>
      readArguments(tokensAt(code, start), callee)
    );
}

/** At the token after a worker's URL: reads from the options how it is loaded. */
export function readWorkerLoad(p: Parser): Load {
  const options = p.eat(",") && !p.is(")") ? readData(p) : {};
  // Options that are not a literal may ask for a module.
  const isClassic = isRecord(options) && options.type !== "module";
  return isClassic ? "classic-only" : "worker";
}

/** Consumes a string, and returns it if it is the whole argument. */
function readUrl(p: Parser): Literal | undefined {
  const url = readValidLiteral(p);
  return [",", ")", "}"].includes(p.token) ? url : undefined;
}

function* readFurtherUrls(p: Parser): Generator<Literal> {
  while (p.eat(",")) {
    const url = readUrl(p);
    if (!url) return;
    yield url;
  }
}

function readArguments(p: Parser, callee: UrlCall["callee"]): UrlCall[] {
  const url = readUrl(p);
  if (!url) return [];

  switch (callee) {
    case "importScripts":
      return [url, ...readFurtherUrls(p)]
        .map((url) => ({ url, callee, load: "classic-only" }));
    case "fetch":
    case "scope":
      return [{ url, callee, load: undefined }];
    case "worklet":
      return [{ url, callee, load: "worker" }];
    default:
      return [{ url, callee, load: readWorkerLoad(p) }];
  }
}
