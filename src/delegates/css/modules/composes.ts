// `composes`, with which a class of a CSS Module includes others.
import type { StepContext } from "../../../pipeline/interface/mod.ts";
import { findSheets } from "../sheets.ts";
import { statementsOf, type Token } from "../statements.ts";

/** A class that another one includes. */
export interface Composed {
  readonly name: string;
  /** A URL or the word `global`; absent for a class of the same file. */
  readonly from: { readonly url: string } | "global" | undefined;
  /** The offset of its name in the declaration. */
  readonly start: number;
}

/** Whether `property` is `composes`, or its old name `compose-with`. */
export function isComposes(property: string): boolean {
  return property === "composes" || property === "compose-with";
}

/** Parses a value such as `a b from "./x.css", c from global, global(d), e`. */
export function parseComposes(
  value: readonly Token[],
  nameOf: (token: Token) => string,
): Composed[] {
  const composed: Composed[] = [];
  /** The names whose `from`, if they have one, is still to come. */
  let pending: Token[] = [];

  function add(token: Token, from: Composed["from"]): void {
    composed.push({ name: nameOf(token), from, start: token.start });
  }
  function addPending(from: Composed["from"]): void {
    for (const token of pending) add(token, from);
    pending = [];
  }

  for (const [index, token] of value.entries()) {
    const word = nameOf(token);
    const followsFrom = index > 0 && nameOf(value[index - 1]!) === "from";
    if (followsFrom) {
      addPending(token.type === "string" ? { url: word } : "global");
    } else if (token.type === ",") {
      addPending(undefined);
    } else if (token.type === "name" && token.depth > 0) {
      add(token, "global");
    } else if (token.type === "name" && word !== "from") {
      pending.push(token);
    }
  }
  addPending(undefined);
  return composed;
}

/**
 * The logical paths of the cycle, if composing from `first` leads back to the
 * step's own file. The scripts of such modules would throw as a page loads them.
 */
export function findComposesCycle(
  context: StepContext<unknown>,
  first: string,
): string[] | undefined {
  const routes = new Map([[first, [context.path, first]]]);
  for (const [path, route] of routes) {
    if (path === context.path) return route;

    const summary = context.summarize(path, summarizeComposedUrls);
    const urls: string[] = JSON.parse(summary ?? "[]");
    for (const url of urls) {
      for (const next of findSheets(context, url, path) ?? []) {
        if (!routes.has(next)) routes.set(next, [...route, next]);
      }
    }
  }
  return undefined;
}

/** The URLs that `text` composes from, as JSON. */
function summarizeComposedUrls(text: string): string {
  const urls = [...statementsOf(text)]
    .filter(({ name }) => isComposes(name))
    .flatMap(({ tokens }) => tokens.filter(({ type }) => type === "string"))
    .map(({ start, end }) => text.slice(start + 1, end - 1));
  return JSON.stringify(urls);
}
