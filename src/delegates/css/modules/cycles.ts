// Modules that compose from one another would throw as the page loads them.
import type { StepContext } from "../../../pipeline/interface/mod.ts";
import { findSheets } from "../sheets.ts";
import { statementsOf } from "../statements.ts";

/** The files on the way, if composing from `first` leads back to the step's own. */
export function cycleThrough(
  context: StepContext<unknown>,
  first: string,
): string[] | undefined {
  const trails = new Map([[first, [context.path, first]]]);
  for (const [path, trail] of trails) {
    if (path === context.path) return trail;
    const urls: string[] = JSON.parse(
      context.summarize(path, sourcesIn) ?? "[]",
    );
    for (const url of urls) {
      for (const next of findSheets(context, url, path) ?? []) {
        if (!trails.has(next)) trails.set(next, [...trail, next]);
      }
    }
  }
  return undefined;
}

/** Whether a declaration's name is that of `composes`, or its old one. */
export function isComposes(name: string): boolean {
  return name === "composes" || name === "compose-with";
}

/** The URLs that `text` composes from, as JSON. */
function sourcesIn(text: string): string {
  const urls = [...statementsOf(text)].filter(({ name }) => isComposes(name))
    .flatMap(({ tokens }) => tokens.filter(({ type }) => type === "string"))
    .map(({ start, end }) => text.slice(start + 1, end - 1));
  return JSON.stringify(urls);
}
