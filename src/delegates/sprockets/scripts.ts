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
import { joinOrder } from "./order.ts";

/** Links a script whose directives require or stub others. */
export async function linkRequired(bundle: LinkContext): Promise<Bundle> {
  const modules = await loadInOrder(bundle);
  if (!modules) return { parts: [] };

  const scripts = modules.flatMap((module) => scriptOf(module) ?? []);
  for (const script of scripts) warnOfCommonJs(bundle, script);
  checkLazyImports(bundle, scripts);
  checkNeeds(bundle, scripts);
  // A function that replaces another has always done so in these files.
  for (const collision of collisionsAmong(scripts)) {
    if (collision.isFatal) bundle.report(collisionError(collision));
  }
  return { ...joinScripts(modules), isClassic: true };
}

/** The files of the bundle; nothing if any has errors. */
async function loadInOrder(bundle: LinkContext): Promise<Module[] | undefined> {
  const requirementsOf = (module: Module) => scriptOf(module)?.requirements;
  const paths = await joinOrder(bundle.path, {
    stubbed:
      requirementsOf(await bundle.inspect(bundle.path, "shared"))?.stubbed ??
        [],
    async needsOf(path) {
      const module = await bundle.inspect(path, "shared");

      // What a module imports would only add errors to its own.
      const script = scriptOf(module);
      if (script && moduleFeatureOf(script)) return [];

      const imports = module.imports.filter((each) => each !== path).map((
        path,
      ) => ({ path }));
      return [...imports, ...requirementsOf(module)?.required ?? []];
    },
  });

  const modules: Module[] = [];
  let isSound = true;
  // The entry's errors and links count even where it is stubbed out itself.
  for (const path of new Set([...paths, bundle.path])) {
    const module = await loadClassic(bundle, path);
    if (module) modules.push(module);
    else isSound = false;
  }
  return isSound ? modules.slice(0, paths.length) : undefined;
}

/** A module's own errors are left out, as mending them would not help. */
async function loadClassic(
  bundle: LinkContext,
  path: string,
): Promise<Module | undefined> {
  const script = scriptOf(await bundle.inspect(path, "shared"));
  const feature = script && moduleFeatureOf(script);
  if (feature) {
    bundle.report(
      new AssetError(
        `Cannot ${feature.what}: the directives of "${bundle.path}" join this file into a classic script`,
        {
          ...feature.place,
          fix:
            "Remove that, and use the globals of required files; or give this file a tag of its own, and have no directive name it",
        },
      ),
    );
    return undefined;
  }

  for (const error of script?.requirements?.errors ?? []) bundle.report(error);
  const module = await bundle.load(path, "shared");
  return Array.isArray(module) ? undefined : module;
}

/** The first thing in a script that only a module can do. */
function moduleFeatureOf(script: Script): Feature | undefined {
  const resolved = new Set(script.imports.map(({ link }) => link));
  const name = script.outline.links.filter((link) => !resolved.has(link))
    .map(({ specifier }) => specifier).find(({ value }) => !isPath(value));
  return obstaclesIn(script)[0] ??
    (name &&
      { what: `import "${name.value}"`, place: script.locate(name.start) });
}

function warnOfCommonJs(bundle: LinkContext, script: Script): void {
  if (script.format !== "commonjs") return;
  const { start } = script.outline.uses.find(({ name }) =>
    /^(?:require|module|exports)$/.test(name)
  )!;
  bundle.warn(script.errorAt(start, {
    reason:
      `The file seems to be CommonJS, which fails in the classic script "${bundle.path}"`,
    fix: "Require its build for browsers, which sets a global",
  }));
}
