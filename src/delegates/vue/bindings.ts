// Vue sets a CSS variable only for each `v-bind()` in the component's own file.
import { placeOf } from "../../errors.ts";
import type { StepContext } from "../../pipeline/interface/mod.ts";
import type { Code } from "../../text/code.ts";
import { statementsOf } from "../css/statements.ts";

/** Captures enough of the expression to tell one from another. */
const BINDING = /v-bind\s*\(\s*["']?([^"')]*)/g;

/** Warns of each `v-bind()` in `style` that was imported, and so gets no value. */
export function warnOfUnsetBindings(
  context: StepContext<unknown>,
  { style, component }: { style: Code; component: string },
): void {
  let ownBindings: Set<string> | undefined;
  for (const { kind, start, end } of statementsOf(style.text)) {
    if (kind !== "declaration") continue;
    for (const match of style.text.slice(start, end).matchAll(BINDING)) {
      const place = placeOf(style.locate(start + match.index), component);
      if (place.path === component) continue;
      ownBindings ??= bindingsIn(context.read(component) ?? "");
      if (ownBindings.has(match[1]!)) continue;

      context.warn("This v-bind() gets no value, as Vue does not look here", {
        ...place,
        fix: `Move the declaration into a <style> of "${component}"`,
      });
    }
  }
}

function bindingsIn(text: string): Set<string> {
  return new Set([...text.matchAll(BINDING)].map((match) => match[1]!));
}
