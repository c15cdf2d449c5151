// Loads and compiles all that an entry imports, lazily too.
import { withAssetHost } from "../../../assets/reference_urls.ts";
import type { Place } from "../../../errors.ts";
import type {
  BaseLinkContext,
  LinkContext,
} from "../../../pipeline/interface/mod.ts";
import { type Script, scriptOf, scriptTarget, type Target } from "../script.ts";
import { type LinkerUrl, versionUrls } from "../values.ts";
import { checkScripts } from "./checks.ts";
import { type Compiled, compileModule } from "./compile.ts";
import { idOf, type ModuleNode, type Request } from "./record.ts";
import {
  stylesheetNode,
  unscannedNode,
  valueNode,
  type ValueUse,
} from "./synthetic.ts";

/** How modules are compiled. */
export interface CompileOptions {
  /** Whether the entry's file is an ES module. */
  readonly isModule: boolean;
  /** Whether a page links them, as it does under `dev`. */
  readonly isHot?: boolean;
  /** Overrides the URL that a script gets for a file that it names. */
  readonly linkerUrl?: LinkerUrl;
  /** Reports any further errors of scripts; `false` if there are some. */
  readonly check?: (scripts: readonly Script[]) => Promise<boolean>;
}

/** How a link under `dev` changes which modules are loaded. */
export interface HotLoadOptions {
  /** The logical paths of scripts to load although nothing imports them. */
  readonly extraRoots?: readonly string[];
  /** The placeholder for a module that Rolldown links; `null` if that failed. */
  readonly foreignNode?:
    | ((id: string) => ModuleNode | null | undefined)
    | undefined;
}

/** The modules of an entry by id, the entry first; `undefined` on any error. */
export async function loadNodes(
  context: LinkContext,
  options: CompileOptions & HotLoadOptions,
): Promise<Map<string, ModuleNode> | undefined> {
  const nodes = new Map<string, ModuleNode>();
  const scripts: Script[] = [];
  const values: Request[] = [];
  let hasErrors = false;

  const roots = [context.path, ...options.extraRoots ?? []];
  const queue = new Map<string, Request>(
    roots.map((path) => [path, scriptTarget(path)]),
  );
  function add(node: ModuleNode): void {
    const { requests, lazyRequests } = node.record;
    nodes.set(node.id, node);
    for (const next of requests) queue.set(idOf(next), next);
    for (const next of lazyRequests) queue.set(idOf(next), next);
  }

  for (const [id, request] of queue) {
    const foreign = options.foreignNode?.(id);
    if (foreign !== undefined) {
      if (foreign) add(foreign);
      else hasErrors = true;
      continue;
    }
    if (request.kind !== "script") {
      values.push(request);
      continue;
    }

    const { kind, path } = request;
    let module = await context.load(path, "module");
    if (Array.isArray(module)) {
      hasErrors = true;
      // A broken module's imports may have errors of their own to report.
      module = await context.inspect(path, "module");
    }

    const script = scriptOf(module);
    if (script) scripts.push(script);
    const { record, body } = script
      ? await compileScript(context, script, options)
      : unscannedNode(request, module);
    add({ id, path, kind, record, body });
  }

  if (hasErrors || !checkScripts(context, scripts, options)) return undefined;
  if (await options.check?.(scripts) === false) return undefined;

  const hasData = values.some(({ kind }) => kind !== "stylesheet");
  const uses = usesOfValues(hasData ? scripts : []);
  for (const request of values) {
    const id = idOf(request);
    const node = request.kind === "stylesheet"
      ? stylesheetNode(request)
      : await valueNode(context, request, { ...uses.get(id)!, ...options });
    nodes.set(id, node);
  }
  return nodes;
}

/** Compiles one script, after building the files whose URLs it names. */
export async function compileScript(
  context: BaseLinkContext,
  script: Script,
  { isModule, isHot = false, linkerUrl }: CompileOptions,
): Promise<Compiled> {
  const url = script.outline.metas.length > 0
    ? withAssetHost(context.options, context.urlOf(script.path))
    : "";
  const urlEdits = script.urls.length > 0
    ? await versionUrls(context, script, linkerUrl)
    : [];
  return compileModule(script, {
    url,
    urlEdits,
    // One hot patch goes to classic and module entries alike.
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
      if (!use) continue;
      for (const { imported = "default" } of link.bindings) {
        if (imported !== "default") use.names.add(imported);
      }
    }
    for (const { call, target } of script.lazyImports) {
      useOf(target, () => script.locate(call.specifier.start));
    }
  }
  return uses;
}
