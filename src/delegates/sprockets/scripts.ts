// Joins the scripts that directives require: classic ones, in one global scope.
import { AssetError } from "../../errors.ts";
import type {
  Bundle,
  LinkContext,
  Module,
} from "../../pipeline/interface/mod.ts";
import { isPath } from "../../resolver/specifiers.ts";
import {
  checkLazyImports,
  checkNeeds,
  collisionError,
  joinScripts,
} from "../javascript/concat.ts";
import { type Feature, type Script, scriptOf } from "../javascript/script.ts";
import { collisionsAmong, obstaclesIn } from "../javascript/shared_scope.ts";
import { joinOrder, type Requirement } from "./order.ts";

/** Links a script whose directives require or stub others. */
export async function linkRequired(context: LinkContext): Promise<Bundle> {
  const modules = await loadInOrder(context);
  if (!modules) return { parts: [] };

  const scripts = modules.flatMap((module) => scriptOf(module) ?? []);
  for (const script of scripts) warnOfCommonJs(context, script);
  checkLazyImports(context, scripts);
  checkNeeds(context, scripts);
  // Only fatal collisions count: under Sprockets too, one function replaced another.
  for (const collision of collisionsAmong(scripts)) {
    if (collision.isFatal) context.report(collisionError(collision));
  }
  return { ...joinScripts(modules), isClassic: true };
}

/** The modules of the bundle, in order; `undefined` if any has errors. */
async function loadInOrder(
  context: LinkContext,
): Promise<Module[] | undefined> {
  const entry = scriptOf(await context.inspect(context.path, "shared"));
  const paths = await joinOrder(context.path, {
    stubbed: entry?.requirements?.stubbed ?? [],
    needsOf: (path) => needsOf(context, path),
  });

  const modules: Module[] = [];
  let hasErrors = false;
  // The entry's errors and links count even if it is stubbed out itself.
  for (const path of new Set([...paths, context.path])) {
    const module = await loadClassic(context, path);
    if (module) modules.push(module);
    else hasErrors = true;
  }
  return hasErrors ? undefined : modules.slice(0, paths.length);
}

/** The files that the script at `path` imports or requires. */
async function needsOf(
  context: LinkContext,
  path: string,
): Promise<Requirement[]> {
  const module = await context.inspect(path, "shared");
  const script = scriptOf(module);
  // An ES module is an error here, and its imports would only add more errors.
  if (script && moduleFeatureOf(script)) return [];

  const imports = module.imports
    .filter((imported) => imported !== path)
    .map((imported) => ({ path: imported }));
  return [...imports, ...script?.requirements?.required ?? []];
}

/** Loads a classic script. An ES module gets one error, as fixing its others would not help. */
async function loadClassic(
  context: LinkContext,
  path: string,
): Promise<Module | undefined> {
  const script = scriptOf(await context.inspect(path, "shared"));
  const feature = script && moduleFeatureOf(script);
  if (feature) {
    context.report(
      new AssetError(
        `Cannot ${feature.what}: the directives of "${context.path}" join this file into a classic script`,
        {
          ...feature.place,
          fix:
            "Remove that, and use the globals of required files; or give this file a tag of its own, and have no directive name it",
        },
      ),
    );
    return undefined;
  }

  for (const error of script?.requirements?.errors ?? []) context.report(error);
  const module = await context.load(path, "shared");
  return Array.isArray(module) ? undefined : module;
}

/** The first thing in a script that only a module can do. */
function moduleFeatureOf(script: Script): Feature | undefined {
  const resolved = new Set(script.imports.map(({ link }) => link));
  const unresolvedPackage = script.outline.links
    .filter((link) => !resolved.has(link))
    .map(({ specifier }) => specifier)
    .find(({ value }) => !isPath(value));

  const [obstacle] = obstaclesIn(script);
  if (obstacle || !unresolvedPackage) return obstacle;
  return {
    what: `import "${unresolvedPackage.value}"`,
    place: script.locate(unresolvedPackage.start),
  };
}

function warnOfCommonJs(context: LinkContext, script: Script): void {
  if (script.format !== "commonjs") return;
  const { start } = script.outline.uses.find(({ name }) =>
    /^(?:require|module|exports)$/.test(name)
  )!;
  context.warn(script.errorAt(start, {
    reason:
      `The file seems to be CommonJS, which fails in the classic script "${context.path}"`,
    fix: "Require its build for browsers, which sets a global",
  }));
}
