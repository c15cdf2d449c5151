// Under `dev`, Rolldown bundles the packages of all module entries once. One that
// is imported later gets a further layer, which an open page can add to its own.
import type { AssetError } from "../../../../errors.ts";
import type {
  FinishedFile,
  GroupContext,
  LinkContext,
} from "../../../../pipeline/interface/mod.ts";
import { idOf, type Node } from "../../closures/record.ts";
import { foreignNode } from "../../closures/synthetic.ts";
import { ROLLDOWN } from "../../libraries.ts";
import { type PackageRoot, packageRootsOf } from "../../plan/notes.ts";
import { type Layer, layerOf } from "./layer.ts";
import { PACKAGES_PATH } from "./path.ts";

/** The roots of each layer. */
type Layering = readonly (readonly PackageRoot[])[];

/** The bundled packages, as the entries see them. */
export class Packages {
  /** The files of the layers, each of which may import those before it. */
  readonly files: readonly FinishedFile[];
  readonly #layers: readonly Layer[];
  readonly #nodes = new Map<string, Node>();

  constructor(layers: readonly Layer[]) {
    this.files = layers.flatMap(({ file }) => file ?? []);
    this.#layers = layers;
  }

  /** Whether the module with an id is in a layer. */
  has(id: string): boolean {
    return this.#layers.some(({ offers }) => offers.has(id));
  }

  /** What stands for that module; `null`, with its errors reported, if it is broken. */
  nodeOf(
    id: string,
    report: (error: AssetError) => void,
  ): Node | null | undefined {
    for (const { offers, failures, stylesheetsOf } of this.#layers) {
      failures.get(id)?.forEach(report);
      if (failures.has(id)) return null;
      if (!offers.has(id) || this.#nodes.has(id)) continue;

      const { target, format, names } = offers.get(id)!;
      const details = { names, stylesheets: stylesheetsOf(id) };
      const isAsync = format === "async";
      this.#nodes.set(id, foreignNode(target, { ...details, isAsync }));
    }
    return this.#nodes.get(id);
  }
}

/** The packages for the entry of `bundle`. */
export function packagesFor(bundle: LinkContext): Promise<Packages> {
  return bundle.together(linkPackages, [PACKAGES_PATH]);
}

async function linkPackages(group: GroupContext): Promise<Packages> {
  const wanted = packageRootsOf(group);
  if (wanted.length === 0) return new Packages([]);
  const key = ["layering", wanted];
  const known = group.memory.layering ?? await group.recall(ROLLDOWN, key);

  const layers = await stackLayers(group, (known ?? []) as Layering, wanted) ??
    [await layerOf(group, wanted, [])];
  const layering = layers.map(({ roots }) => roots);
  const sound = layers.filter(({ failures }) => failures.size === 0);
  // A broken layer is tried again, and may be wanted no more.
  group.memory.layering = layering.slice(0, sound.length);
  group.memory.records = new Map(sound.map(({ key, record }) => [key, record]));
  if (sound.length === layers.length) {
    await group.store(ROLLDOWN, key, layering);
  }
  return new Packages(layers);
}

/** The `known` layers and one for the rest; nothing if all must be made one. */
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

/** One of the app's own modules may be running as a closure. */
function repeatsModules({ record }: Layer, earlier: readonly Layer[]): boolean {
  if (!record || earlier.length === 0) return false;
  const taken = new Set(
    earlier.flatMap((layer) => layer.record?.scripts ?? []),
  );
  return record.hasOwnModules || record.scripts.some((id) => taken.has(id));
}
