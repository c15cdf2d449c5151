// Joins the scripts that directives require: classic ones, in one global scope.
import { AssetError } from "../../errors.ts";
import type { Bundle, Linked, Module } from "../../pipeline/contexts.ts";
import { packageOf } from "../../sources/paths.ts";
import {
  checkLazyImports,
  checkNeeds,
  collisionError,
  joinScripts,
} from "../javascript/concat.ts";
import { type Script, scriptOf } from "../javascript/script.ts";
import { collisionsAmong, obstaclesIn } from "../javascript/shared_scope.ts";
import { joinOrder } from "./order.ts";

/** Links a script whose directives require or stub others. */
export async function linkRequired(bundle: Bundle): Promise<Linked> {
  const modules = await loadInOrder(bundle);
  if (!modules) return { parts: [] };

  const scripts = modules.flatMap((module) => scriptOf(module) ?? []);
  for (const script of scripts) checkIsClassic(bundle, script);
  checkLazyImports(bundle, scripts);
  checkNeeds(bundle, scripts);
  // A function that replaces another has always done so in these files.
  for (const collision of collisionsAmong(scripts)) {
    if (collision.isFatal) bundle.report(collisionError(collision));
  }
  return joinScripts(modules);
}

/** The files of the bundle; nothing if any has errors. */
async function loadInOrder(bundle: Bundle): Promise<Module[] | undefined> {
  const requirementsOf = (module: Module) => scriptOf(module)?.requirements;
  const paths = await joinOrder(bundle.path, {
    stubbed:
      requirementsOf(await bundle.inspect(bundle.path, "shared"))?.stubbed ??
        [],
    async needsOf(path) {
      const module = await bundle.inspect(path, "shared");
      const imports = module.imports.filter((each) =>
        !packageOf(each) && each !== path
      );
      return [...imports, ...requirementsOf(module)?.required ?? []];
    },
  });

  // The entry's errors and links count even where it is stubbed out itself.
  const loaded = [await bundle.load(bundle.path, "shared")];
  for (const path of paths) loaded.push(await bundle.load(path, "shared"));
  return loaded.some(Array.isArray) ? undefined : loaded.slice(1) as Module[];
}

function checkIsClassic(bundle: Bundle, script: Script): void {
  const [obstacle] = obstaclesIn(script);
  if (obstacle) {
    bundle.report(
      new AssetError(
        `Cannot ${obstacle.what}: the directives of "${bundle.path}" join this file into a classic script`,
        {
          ...obstacle.place,
          fix:
            "Require what it needs and use its globals; or load it as a module with a tag of its own, and have no directive name it",
        },
      ),
    );
  } else if (script.format === "commonjs") {
    const { start } = script.outline.uses.find(({ name }) =>
      /^(?:require|module|exports)$/.test(name)
    )!;
    bundle.warn(script.errorAt(start, {
      reason:
        `The file seems to be CommonJS, which fails in the classic script "${bundle.path}"`,
      fix: "Require its build for browsers, which sets a global",
    }));
  }
}
