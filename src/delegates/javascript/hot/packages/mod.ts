// Under `dev`, Rolldown bundles the packages of all module entries once, as one
// "layer". A package that is imported later goes into a further layer, which an
// open page can load on top of those that it has.
import type { AssetError } from "../../../../errors.ts";
import type {
  FinishedFile,
  GroupContext,
  LinkContext,
} from "../../../../pipeline/interface/mod.ts";
import { idOf, type ModuleNode } from "../../closures/record.ts";
import { foreignNode } from "../../closures/synthetic.ts";
import { ROLLDOWN } from "../../libraries.ts";
import { type PackageRoot, packageRootsOf } from "../../plan/notes.ts";
import { type Layer, layerOf } from "./layer.ts";
import { PACKAGES_PATH } from "./table.ts";

/** The roots of each layer. */
type Layering = readonly (readonly PackageRoot[])[];

/** The bundled packages, as the entries see them. */
export class Packages {
  /** The files of the layers, each of which may import those before it. */
  readonly files: readonly FinishedFile[];
  readonly #layers: readonly Layer[];
  readonly #nodes = new Map<string, ModuleNode>();

  constructor(layers: readonly Layer[]) {
    this.files = layers.flatMap(({ file }) => file ?? []);
    this.#layers = layers;
  }

  /** Whether the module with an id is in a layer. */
  has(id: string): boolean {
    return this.#layers.some(({ offers }) => offers.has(id));
  }

  /**
   * The node for the module with an id, or `undefined` if no layer has it. If it
   * is broken, this reports its errors and returns `null`.
   */
  nodeOf(
    id: string,
    report: (error: AssetError) => void,
  ): ModuleNode | null | undefined {
    for (const { offers, failures, stylesheetsOf } of this.#layers) {
      const errors = failures.get(id);
      if (errors) {
        for (const error of errors) report(error);
        return null;
      }

      const offer = offers.get(id);
      if (!offer || this.#nodes.has(id)) continue;
      const node = foreignNode(offer.target, {
        names: offer.names,
        stylesheets: stylesheetsOf(id),
        isAsync: offer.format === "async",
      });
      this.#nodes.set(id, node);
    }
    return this.#nodes.get(id);
  }
}

/** The bundled packages, which all entries share. */
export function packagesFor(context: LinkContext): Promise<Packages> {
  return context.together(linkPackages, [PACKAGES_PATH]);
}

async function linkPackages(group: GroupContext): Promise<Packages> {
  const wanted = packageRootsOf(group);
  if (wanted.length === 0) return new Packages([]);
  const key = ["layering", wanted];
  const known = group.memory.layering ?? await group.recall(ROLLDOWN, key);

  const layers = await stackLayers(group, (known ?? []) as Layering, wanted) ??
    [await layerOf(group, wanted, [])];

  // A broken layer is not remembered: it is tried again, if it is still needed.
  const layering = layers.map(({ roots }) => roots);
  const working = layers.filter(({ failures }) => failures.size === 0);
  group.memory.layering = layering.slice(0, working.length);
  group.memory.records = new Map(
    working.map(({ key, record }) => [key, record]),
  );
  if (working.length === layers.length) {
    await group.store(ROLLDOWN, key, layering);
  }
  return new Packages(layers);
}

/**
 * The `known` layers, and one more for any roots that they lack; `undefined` if
 * everything must be bundled again as one layer.
 */
async function stackLayers(
  group: GroupContext,
  known: Layering,
  wanted: readonly PackageRoot[],
): Promise<Layer[] | undefined> {
  const exists = ({ target: { path } }: PackageRoot) => group.find(path, path);
  if (!known.flat().every(exists)) return undefined;

  const layers: Layer[] = [];
  for (const roots of known) {
    const layer = await layerOf(group, roots, layers);
    if (layer.failures.size > 0 || repeatsModules(layer, layers)) {
      return undefined;
    }
    layers.push(layer);
  }

  const missing = wanted.filter((root) => !isOffered(root, layers));
  if (missing.length === 0) return layers;
  const added = await layerOf(group, missing, layers);
  return repeatsModules(added, layers) ? undefined : [...layers, added];
}

function isOffered(
  { target, isLazy }: PackageRoot,
  layers: readonly Layer[],
): boolean {
  const id = idOf(target);
  // What was bundled for `import()` would run too late for a static import.
  const isTooLate = (root: PackageRoot) =>
    root.isLazy && !isLazy && idOf(root.target) === id;
  return layers.some(({ offers, roots }) =>
    offers.has(id) && !roots.some(isTooLate)
  );
}

/**
 * Whether a further layer would run a module twice: one that an earlier layer
 * has, or one of the app's own, which may be running as a closure.
 */
function repeatsModules({ record }: Layer, earlier: readonly Layer[]): boolean {
  if (!record || earlier.length === 0) return false;
  const earlierScripts = new Set(
    earlier.flatMap((layer) => layer.record?.scripts ?? []),
  );
  return record.hasOwnModules ||
    record.scripts.some((id) => earlierScripts.has(id));
}
