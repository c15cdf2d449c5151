// Finds the calls that are known to take a URL, where that is a plain string.
import { isRecord } from "../../../arguments.ts";
import type { Load } from "../script.ts";
import { readData, tokensAt } from "../syntax/literals.ts";
import { readLiteral } from "../syntax/module_expressions.ts";
import type { Literal } from "../syntax/outline.ts";
import { parse } from "../syntax/parse.ts";
import type { Parser } from "../syntax/parser.ts";

/** One URL that a call is given. */
export interface UrlCall {
  readonly url: Literal;
  readonly callee: "worker" | "service" | "worklet" | "importScripts" | "fetch";
  /** How the file is run, unless it is only fetched. */
  readonly load: Load | undefined;
}

const CALLEES: Readonly<Record<UrlCall["callee"], RegExp>> = {
  worker: /\bnew\s+(?:\w+\.)?(?:Shared)?Worker/,
  service: /\bserviceWorker\s*\??\.\s*register/,
  worklet: /Worklet\s*\.\s*addModule/,
  importScripts: /\bimportScripts/,
  fetch: /\bfetch/,
};
/** Up to a string with an extension, which a route of the app rarely has. */
const CALL = new RegExp(
  `(?:${
    Object.entries(CALLEES).map(([name, { source }]) => `(?<${name}>${source})`)
      .join("|")
  })\\s*\\(\\s*(?=["'\`][^"'\`\\n]*\\.\\w)`,
  "g",
);

/** The URLs in such calls. `code` must parse as `isModule` says. */
export function findUrlCalls(code: string, isModule: boolean): UrlCall[] {
  const matches = [...code.matchAll(CALL)];
  if (matches.length === 0) return [];
  // Only the parser can tell a call from a comment or a string that shows one.
  const textStarts = new Set<number>();
  parse(code, { isModule, onText: (start) => textStarts.add(start) });

  return matches.flatMap(({ 0: call, index, groups }) => {
    const start = index + call.length;
    const callee = Object.keys(CALLEES).find((name) => groups![name]);
    return textStarts.has(start)
      ? readArguments(tokensAt(code, start), callee as UrlCall["callee"])
      : [];
  });
}

/** At the token after a worker's URL, tells how the options have it loaded. */
export function readWorkerLoad(p: Parser): Load {
  const options = p.eat(",") && !p.is(")") ? readData(p) : {};
  // Options that are not spelled out may well ask for a module.
  const isClassic = isRecord(options) && options.type !== "module";
  return isClassic ? "classic-only" : "worker";
}

function readArguments(p: Parser, callee: UrlCall["callee"]): UrlCall[] {
  const url = readLiteral(p);
  if (!url || !p.is(",") && !p.is(")")) return [];

  switch (callee) {
    case "importScripts": {
      const others = p.eat(",") ? readArguments(p, callee) : [];
      return [{ url, callee, load: "classic-only" }, ...others];
    }
    case "fetch":
      return [{ url, callee, load: undefined }];
    case "worklet":
      return [{ url, callee, load: "worker" }];
    default:
      return [{ url, callee, load: readWorkerLoad(p) }];
  }
}
