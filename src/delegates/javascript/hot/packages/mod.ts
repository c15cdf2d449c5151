// Under `dev`, Rolldown bundles the packages of all module entries once. One that
// is imported later gets a further layer, which an open page can add to its own.
import type { AssetError } from "../../../../errors.ts";
import type { Bundle, Group, Prebuilt } from "../../../../pipeline/contexts.ts";
import { idOf, type Node } from "../../closures/record.ts";
import { foreignNode } from "../../closures/synthetic.ts";
import { ROLLDOWN_VERSION } from "../../libraries.ts";
import { type PackageRoot, packageRootsOf } from "../../plan/notes.ts";
import {
  bundleLayer,
  type Layer,
  type LayerRecord,
  restoreLayer,
} from "./layer.ts";
import { PACKAGES_PATH } from "./path.ts";

const ROLLDOWN = { library: "rolldown", version: ROLLDOWN_VERSION };

/** The bundled packages, as the entries see them. */
export class Packages {
  /** Their files, each of which may import those before it. */
  readonly layers: readonly Prebuilt[];
  readonly #nodes = new Map<string, Node>();
  readonly #failures: ReadonlyMap<string, readonly AssetError[]>;

  constructor(
    layers: readonly Layer[],
    failures: ReadonlyMap<string, readonly AssetError[]>,
  ) {
    this.layers = layers.map(({ file }) => file);
    this.#failures = failures;
    for (const { record, stylesheets } of layers) {
      for (const [id, { target, format, names }] of record.offers) {
        this.#nodes.set(
          id,
          foreignNode(target, {
            names,
            isAsync: format === "async",
            stylesheets: stylesheets.get(id) ?? [],
          }),
        );
      }
    }
  }

  /** Whether the module with an id is in a layer. */
  has(id: string): boolean {
    return this.#nodes.has(id);
  }

  /** What stands for that module; `null`, with its errors reported, if it is broken. */
  nodeOf(bundle: Bundle, id: string): Node | null | undefined {
    const errors = this.#failures.get(id);
    errors?.forEach((error) => bundle.report(error));
    return errors ? null : this.#nodes.get(id);
  }
}

/** The packages for the entry of `bundle`. */
export function packagesFor(bundle: Bundle): Promise<Packages> {
  return bundle.together(linkPackages, [PACKAGES_PATH]);
}

async function linkPackages(group: Group): Promise<Packages> {
  const wanted = packageRootsOf(group);
  const { define, targets, sourceMaps } = group.options;
  const key = ["packages", define, targets, sourceMaps, wanted];
  const records = group.memory.layers ??
    (wanted.length > 0 ? await group.recall(ROLLDOWN, key) : undefined);

  let layers = await restoreAll(group, (records ?? []) as LayerRecord[]);
  const offered = new Set(
    layers.flatMap(({ record }) => record.offers).map(([id]) => id),
  );
  // What was bundled for `import()` would run too late for a static import.
  const lazy = new Set(
    layers.flatMap(({ record }) => record.roots).filter(({ isLazy }) => isLazy)
      .map(({ target }) => idOf(target)),
  );
  const missing = wanted.filter(({ target, isLazy }) =>
    !offered.has(idOf(target)) || !isLazy && lazy.has(idOf(target))
  );
  const failures = new Map<string, readonly AssetError[]>();
  if (missing.length > 0) {
    layers = await addLayer(group, { layers, missing, wanted, failures });
  }

  group.memory.layers = layers.map(({ record }) => record);
  if (missing.length > 0 && failures.size === 0) {
    await group.store(ROLLDOWN, key, group.memory.layers);
  }
  return new Packages(layers, failures);
}

/** The layers of `records`; none unless all that went into them is as it was. */
async function restoreAll(
  group: Group,
  records: readonly LayerRecord[],
): Promise<Layer[]> {
  const layers: Layer[] = [];
  for (const record of records) {
    const layer = await restoreLayer(group, record, layers);
    if (!layer) return [];
    layers.push(layer);
  }
  return layers;
}

/** Where a further layer would run a module a second time, all are made one. */
async function addLayer(
  group: Group,
  { layers, missing, wanted, failures }: {
    layers: readonly Layer[];
    missing: readonly PackageRoot[];
    wanted: readonly PackageRoot[];
    failures: Map<string, readonly AssetError[]>;
  },
): Promise<Layer[]> {
  const added = await bundleLayer(group, missing, {
    earlier: layers,
    failures,
  });
  if (!added) return [...layers];

  const taken = new Set(layers.flatMap(({ record }) => record.scripts));
  // One of the app's own may be running as a closure.
  const repeats = added.record.hasOwnModules ||
    added.record.scripts.some((id) => taken.has(id));
  if (layers.length === 0 || !repeats) {
    return [...layers, added];
  }
  const whole = await bundleLayer(group, wanted, { earlier: [], failures });
  return whole ? [whole] : [];
}
