// Loads and compiles all that an entry imports, lazily too.
import type { Place } from "../../../errors.ts";
import type { Bundle } from "../../../pipeline/contexts.ts";
import { withAssetHost } from "../../../pipeline/reference_url.ts";
import { type Script, scriptOf, scriptTarget, type Target } from "../script.ts";
import { versionUrls } from "../values.ts";
import { checkScripts } from "./checks.ts";
import { compileModule } from "./compile.ts";
import { idOf, type Node, type Request } from "./record.ts";
import { syntheticNode, unscannedNode, type ValueUse } from "./synthetic.ts";

/** The modules of `bundle` by id, the entry first; nothing if any has errors. */
export async function loadNodes(
  bundle: Bundle,
  { isModule }: { isModule: boolean },
): Promise<Map<string, Node> | undefined> {
  const nodes = new Map<string, Node>();
  const scripts: Script[] = [];
  const values: Request[] = [];
  const wanted = new Map<string, Request>([[
    bundle.path,
    scriptTarget(bundle.path),
  ]]);
  let isSound = true;

  for (const [id, request] of wanted) {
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
      ? compileModule(script, {
        url: script.outline.metas.length > 0
          ? withAssetHost(bundle.options, bundle.urlOf(path))
          : "",
        urlEdits: script.urls.length > 0
          ? await versionUrls(bundle, script)
          : [],
        reportsWrites: isModule,
      })
      : unscannedNode(request, module);
    nodes.set(id, { id, path, kind, record, body });
    for (const next of record.requests) wanted.set(idOf(next), next);
    for (const next of record.lazyRequests) wanted.set(idOf(next), next);
  }
  if (!isSound || !checkScripts(bundle, scripts, { isModule })) {
    return undefined;
  }

  const uses = usesOfValues(values.length > 0 ? scripts : []);
  for (const request of values) {
    const id = idOf(request);
    nodes.set(id, await syntheticNode(bundle, request, uses.get(id)!));
  }
  return nodes;
}

/** By id: where each value is first imported, and the names taken from it. */
function usesOfValues(scripts: readonly Script[]): Map<string, ValueUse> {
  const uses = new Map<string, ValueUse>();
  function useOf(target: Target, place: () => Place): ValueUse | undefined {
    if (target.kind === "script" || target.kind === "external") {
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
