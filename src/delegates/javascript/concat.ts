// Concatenates scripts into one scope, dependencies first.
import { AssetError } from "../../errors.ts";
import type {
  Bundle,
  LinkContext,
  Module,
} from "../../pipeline/interface/mod.ts";
import { isPath } from "../../resolver/specifiers.ts";
import { packageOf } from "../../sources/paths.ts";
import { endLine, type Part } from "../../text/code.ts";
import { nearest } from "../../text/nearest.ts";
import { leaveMode } from "./modes.ts";
import { type Script, scriptOf } from "./script.ts";
import {
  type Collision,
  collisionsAmong,
  needsOf,
  obstaclesIn,
} from "./shared_scope.ts";

/** The entry and its imports, dependencies first; `undefined` if any has errors. */
export async function loadInOrder(
  context: LinkContext,
): Promise<Module[] | undefined> {
  const order: Module[] = [];
  const seen = new Set<string>();
  const stack: { module: Module; nextImport: number }[] = [];
  let hasErrors = false;

  async function enter(path: string): Promise<void> {
    seen.add(path);
    const loaded = await context.load(path, "shared");
    if (Array.isArray(loaded)) hasErrors = true;
    // The imports of a broken module may have errors of their own to report.
    const module = await context.inspect(path, "shared");
    stack.push({ module, nextImport: 0 });
  }

  await enter(context.path);
  while (stack.length > 0) {
    const top = stack.at(-1)!;
    const path = top.module.imports[top.nextImport];
    top.nextImport++;
    if (path === undefined) order.push(stack.pop()!.module);
    else if (!seen.has(path) && !packageOf(path)) await enter(path);
  }
  return hasErrors ? undefined : order;
}

/** Joins `modules`, and reports whatever keeps them from sharing one scope. */
export function concatenate(
  context: LinkContext,
  modules: readonly Module[],
): Bundle {
  const scripts = modules.flatMap((module) => scriptOf(module) ?? []);
  checkObstacles(context, scripts);
  checkLazyImports(context, scripts);
  for (const collision of collisionsAmong(scripts)) {
    if (collision.isFatal) context.report(collisionError(collision));
    else context.warn(collisionError(collision));
  }
  checkNeeds(context, scripts);
  return joinScripts(modules);
}

/** Puts `modules` end to end, so that no statement runs on into the next file. */
export function joinScripts(modules: readonly Module[]): Bundle {
  const parts = modules.flatMap(({ code }, index): Part[] =>
    index === modules.length - 1 ? [code] : [code, `${endLine(code)};\n`]
  );

  // One file's "use strict" must not make the others strict, and after a
  // leading ";" it is no directive.
  const strict = modules.filter((module) => scriptOf(module)?.outline.isStrict);
  const isMixed = strict.length > 0 && strict.length < modules.length;
  return {
    parts: isMixed ? [";\n", ...parts] : parts,
    options: { javascript: "concat", sharesScope: true },
  };
}

function checkObstacles(
  context: LinkContext,
  scripts: readonly Script[],
): void {
  for (const script of scripts) {
    for (const { what, place, mode } of obstaclesIn(script)) {
      const reason =
        `Cannot ${what} in "concat" mode, where files share one scope`;
      context.report(
        new AssetError(reason, { ...place, fix: leaveMode(mode) }),
      );
    }
  }
}

/** Reports each `import()` of a path that does not resolve. */
export function checkLazyImports(
  context: LinkContext,
  scripts: readonly Script[],
): void {
  for (const script of scripts) {
    // A bare name may be in an import map of the server's own.
    for (const { call, miss } of script.lazyImports) {
      if (!miss || !isPath(call.specifier.value)) continue;
      if (miss.isOptional) context.warn(miss.warning);
      else context.report(miss.error);
    }
  }
}

/** The error for a name that two files declare. */
export function collisionError(
  { name, script, start, earlier }: Collision,
): AssetError {
  return script.errorAt(start, {
    reason:
      `"${name}" is also declared in "${earlier}", and the two share one scope`,
    fix: "Rename one of them",
  });
}

/** Reports each name that is imported from a script that does not declare it. */
export function checkNeeds(
  context: LinkContext,
  scripts: readonly Script[],
): void {
  const byPath = new Map(scripts.map((script) => [script.path, script]));
  for (const script of scripts) {
    for (const { name, start, from, state } of needsOf(script, byPath)) {
      if (state === "renamed") {
        context.report(script.errorAt(start, {
          reason:
            `Cannot import "${name}" in "concat" mode: "${from.path}" exports it under another name than it has`,
          fix: leaveMode("iife"),
        }));
      } else if (state === "undeclared") {
        const match = nearest(name, from.outline.declarations.keys());
        context.report(script.errorAt(start, {
          reason: `"${from.path}" does not declare "${name}"`,
          fix: match ? `Did you mean "${match}"?` : "Declare it there",
        }));
      }
    }
  }
}
