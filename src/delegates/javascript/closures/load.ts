// Loads and compiles all that an entry imports, lazily too.
import { withAssetHost } from "../../../assets/reference_urls.ts";
import type { Place } from "../../../errors.ts";
import type {
  BaseLinkContext,
  LinkContext,
} from "../../../pipeline/interface/mod.ts";
import { type Script, scriptOf, scriptTarget, type Target } from "../script.ts";
import { type OwnUrl, versionUrls } from "../values.ts";
import { checkScripts } from "./checks.ts";
import { type Compiled, compileModule } from "./compile.ts";
import { idOf, type Node, type Request } from "./record.ts";
import {
  stylesheetNode,
  unscannedNode,
  valueNode,
  type ValueUse,
} from "./synthetic.ts";

/** How modules are compiled. */
export interface Manner {
  /** Whether the entry's file is an ES module. */
  readonly isModule: boolean;
  /** Whether a page links them, as it does under `dev`. */
  readonly isHot?: boolean;
  readonly ownUrl?: OwnUrl;
  /** Reports any further errors of scripts; `false` if there are some. */
  readonly check?: (scripts: readonly Script[]) => Promise<boolean>;
}

/** What else a link under `dev` has to load, and what it need not. */
export interface Extent {
  /** The logical paths of scripts that nothing imports. */
  readonly moreRoots?: readonly string[];
  /** What stands for a module that is linked elsewhere; `null` if that failed. */
  readonly foreignNode?: ((id: string) => Node | null | undefined) | undefined;
}

/** The modules of `bundle` by id, the entry first; nothing if any has errors. */
export async function loadNodes(
  bundle: LinkContext,
  options: Manner & Extent,
): Promise<Map<string, Node> | undefined> {
  const nodes = new Map<string, Node>();
  const scripts: Script[] = [];
  const values: Request[] = [];
  const wanted = new Map<string, Request>(
    [bundle.path, ...options.moreRoots ?? []]
      .map((path) => [path, scriptTarget(path)]),
  );
  function add(node: Node): void {
    const { requests, lazyRequests } = node.record;
    nodes.set(node.id, node);
    for (const next of requests) wanted.set(idOf(next), next);
    for (const next of lazyRequests) wanted.set(idOf(next), next);
  }

  let isSound = true;

  for (const [id, request] of wanted) {
    const foreign = options.foreignNode?.(id);
    if (foreign !== undefined) {
      if (foreign) add(foreign);
      else isSound = false;
      continue;
    }
    if (request.kind !== "script") {
      values.push(request);
      continue;
    }

    const { kind, path } = request;
    const loaded = await bundle.load(path, "module");
    isSound &&= !Array.isArray(loaded);
    // A broken module's imports may have errors of their own to report.
    const module = Array.isArray(loaded)
      ? await bundle.inspect(path, "module")
      : loaded;

    const script = scriptOf(module);
    if (script) scripts.push(script);
    const { record, body } = script
      ? await compileScript(bundle, script, options)
      : unscannedNode(request, module);
    add({ id, path, kind, record, body });
  }
  if (!isSound || !checkScripts(bundle, scripts, options)) return undefined;
  if (await options.check?.(scripts) === false) return undefined;

  const hasData = values.some(({ kind }) => kind !== "stylesheet");
  const uses = usesOfValues(hasData ? scripts : []);
  for (const request of values) {
    const id = idOf(request);
    nodes.set(
      id,
      request.kind === "stylesheet"
        ? stylesheetNode(request)
        : await valueNode(bundle, request, { ...uses.get(id)!, ...options }),
    );
  }
  return nodes;
}

/** One script as a function, with the URLs that it names. */
export async function compileScript(
  context: BaseLinkContext,
  script: Script,
  { isModule, isHot = false, ownUrl }: Manner,
): Promise<Compiled> {
  return compileModule(script, {
    url: script.outline.metas.length > 0
      ? withAssetHost(context.options, context.urlOf(script.path))
      : "",
    urlEdits: script.urls.length > 0
      ? await versionUrls(context, script, ownUrl)
      : [],
    // A patch serves every kind of entry.
    reportsWrites: isModule || isHot,
    isHot,
  });
}

/** By id: where each value is first imported, and the names taken from it. */
function usesOfValues(scripts: readonly Script[]): Map<string, ValueUse> {
  const uses = new Map<string, ValueUse>();
  function useOf(target: Target, place: () => Place): ValueUse | undefined {
    const { kind } = target;
    if (kind === "script" || kind === "external" || kind === "stylesheet") {
      return undefined;
    }
    const id = idOf(target);
    if (!uses.has(id)) uses.set(id, { names: new Set(), place });
    return uses.get(id);
  }

  for (const script of scripts) {
    for (const { link, target } of script.imports) {
      const use = useOf(target, () => script.locate(link.specifier.start));
      for (const { imported = "default" } of use ? link.bindings : []) {
        if (imported !== "default") use!.names.add(imported);
      }
    }
    for (const { call, target } of script.lazyImports) {
      useOf(target, () => script.locate(call.specifier.start));
    }
  }
  return uses;
}
