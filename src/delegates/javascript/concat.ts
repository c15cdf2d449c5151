// Files joined in one scope, dependencies first.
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
import { linkRequired } from "../sprockets/scripts.ts";
import { leaveMode } from "./modes.ts";
import { type Script, scriptOf } from "./script.ts";
import {
  type Collision,
  collisionsAmong,
  needsOf,
  obstaclesIn,
} from "./shared_scope.ts";

/** Joins a script and its imports. */
export async function linkInOneScope(bundle: LinkContext): Promise<Bundle> {
  const modules = await loadInOrder(bundle);
  if (!modules) return { parts: [] };
  const scripts = modules.flatMap((module) => scriptOf(module) ?? []);
  if (scripts.some(({ requirements }) => requirements)) {
    return linkRequired(bundle);
  }
  checkFeatures(bundle, scripts);
  checkLazyImports(bundle, scripts);
  for (const collision of collisionsAmong(scripts)) {
    if (collision.isFatal) bundle.report(collisionError(collision));
    else bundle.warn(collisionError(collision));
  }
  checkNeeds(bundle, scripts);
  return joinScripts(modules);
}

/** Puts `modules` end to end, so that no statement runs on into the next file. */
export function joinScripts(modules: readonly Module[]): Bundle {
  // One file's "use strict" must not make the others strict.
  const strictCount =
    modules.filter((each) => scriptOf(each)?.outline.isStrict).length;
  const isMixed = strictCount > 0 && strictCount < modules.length;
  const parts = modules.flatMap(({ code }, index): Part[] =>
    index === modules.length - 1 ? [code] : [code, `${endLine(code)};\n`]
  );
  return {
    parts: isMixed ? [";\n", ...parts] : parts,
    options: { javascript: "concat", sharesScope: true },
  };
}

/** The entry's files, each after its imports; nothing if any has errors. */
async function loadInOrder(bundle: LinkContext): Promise<Module[] | undefined> {
  const order: Module[] = [];
  const seen = new Set<string>();
  const stack: { module: Module; next: number }[] = [];
  let isSound = true;

  async function enter(path: string): Promise<void> {
    seen.add(path);
    isSound = !Array.isArray(await bundle.load(path, "shared")) && isSound;
    stack.push({ module: await bundle.inspect(path, "shared"), next: 0 });
  }

  await enter(bundle.path);
  while (stack.length > 0) {
    const top = stack.at(-1)!;
    const path = top.module.imports[top.next++];
    if (path === undefined) order.push(stack.pop()!.module);
    else if (!seen.has(path) && !packageOf(path)) await enter(path);
  }
  return isSound ? order : undefined;
}

function checkFeatures(bundle: LinkContext, scripts: readonly Script[]): void {
  for (const script of scripts) {
    for (const { what, place, mode } of obstaclesIn(script)) {
      const reason =
        `Cannot ${what} in "concat" mode, where files share one scope`;
      bundle.report(new AssetError(reason, { ...place, fix: leaveMode(mode) }));
    }
  }
}

/** Reports each `import()` of a path that names nothing. */
export function checkLazyImports(
  bundle: LinkContext,
  scripts: readonly Script[],
): void {
  for (const script of scripts) {
    // A bare name may be in an import map of the server's own.
    for (const { call, miss } of script.lazyImports) {
      if (!miss || !isPath(call.specifier.value)) continue;
      if (miss.isOptional) bundle.warn(miss.warning);
      else bundle.report(miss.error);
    }
  }
}

/** The problem of a name that two files declare. */
export function collisionError(
  { name, script, start, earlier }: Collision,
): AssetError {
  return script.errorAt(start, {
    reason:
      `"${name}" is also declared in "${earlier}", and the two share one scope`,
    fix: "Rename one of them",
  });
}

/** Reports each name that is imported from a script which does not have it. */
export function checkNeeds(
  bundle: LinkContext,
  scripts: readonly Script[],
): void {
  const byPath = new Map(scripts.map((script) => [script.path, script]));
  for (const script of scripts) {
    for (const { name, start, from, state } of needsOf(script, byPath)) {
      if (state === "renamed") {
        bundle.report(script.errorAt(start, {
          reason:
            `Cannot import "${name}" in "concat" mode: "${from.path}" exports it under another name than it has`,
          fix: leaveMode("iife"),
        }));
      } else if (state === "undeclared") {
        const match = nearest(name, from.outline.declarations.keys());
        bundle.report(script.errorAt(start, {
          reason: `"${from.path}" does not declare "${name}"`,
          fix: match ? `Did you mean "${match}"?` : "Declare it there",
        }));
      }
    }
  }
}
