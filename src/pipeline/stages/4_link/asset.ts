import { createAsset } from "../../../assets/asset.ts";
import {
  type Body,
  createBody,
  type DeferredMap,
  type Naming,
} from "../../../assets/body.ts";
import type { Loading } from "../../../assets/loading.ts";
import { type AssetError, DuplicateAssetError } from "../../../errors.ts";
import { endLine, joinCode, type Part } from "../../../text/code.ts";
import type {
  Bundle,
  FinishedBundle,
  GroupContext,
  LinkContext,
} from "../../interface/mod.ts";
import type { ScriptBundle } from "../../interface/script_bundle.ts";
import { addFindings, noFindings } from "../../jobs/findings.ts";
import { BaseLinkJob } from "../../jobs/graph_job.ts";
import type { Trace } from "../../memo/memo.ts";
import type { Language } from "../../registry/registry.ts";
import type { AssetVersion, BuiltAsset, BuiltModule } from "../../results.ts";
import { isEntry, type Run } from "../../run.ts";
import { serverOptions } from "../2_compile/module.ts";
import { finish } from "../5_finish/finish.ts";
import { type GroupProbe, linkTogether } from "./group.ts";

const PLAIN_LOADING: Loading = {
  isModule: false,
  imports: [],
  preloads: [],
  stylesheets: [],
};

/**
 * Joins the asset at `path` with its imports, and finishes it. If that fails,
 * the result keeps the content of `previous`. With `joined`, the asset has no
 * file, and only imports those.
 */
export async function buildAsset(
  path: string,
  trace: Trace<Run>,
  { previous, joined }: {
    /** A function, or on Bun each output would keep the one before it alive. */
    previous: () => BuiltAsset | undefined;
    joined?: readonly string[];
  },
): Promise<BuiltAsset> {
  const memory = previous()?.memory ?? {};
  const entry = joined
    ? unitImporting(path, joined)
    : await trace.ask((run) => run.module(path));
  const job = new LinkJob(entry, trace, memory);
  const { findings, language } = job;
  if (!language.link?.loadsModules) await job.gather();

  let lastGood: AssetVersion | undefined;
  try {
    if (findings.errors.size === 0) lastGood = await job.link();
  } catch (thrown) {
    job.reportThrown(thrown);
  }
  if (findings.errors.size > 0) trace.expire();
  lastGood ??= previous()?.lastGood;

  return {
    asset: createAsset(lastGood?.body, {
      path,
      pathUnversioned: job.urlOf(path),
      contentType: language.contentType,
      isEntry: trace.ask((run) => isEntry(run, path)),
      errors: [...findings.errors],
    }),
    ...lastGood?.loading ?? PLAIN_LOADING,
    joined,
    lastGood,
    memory,
    findings,
  };
}

function unitImporting(path: string, imports: readonly string[]): BuiltModule {
  return {
    path,
    imports,
    file: "",
    code: joinCode([]),
    bytes: undefined,
    facts: undefined,
    data: {},
    sections: {},
    absorbed: [],
    dependsOnScope: false,
    findings: noFindings(),
  };
}

class LinkJob extends BaseLinkJob implements LinkContext {
  entry: BuiltModule;
  readonly modules = new Map<string, BuiltModule>();
  readonly language: Language;
  readonly memory: BuiltAsset["memory"];
  readonly #companions: (Body | DeferredMap)[] = [];

  constructor(
    entry: BuiltModule,
    trace: Trace<Run>,
    memory: BuiltAsset["memory"],
  ) {
    super(entry.path, trace, noFindings());
    this.memory = memory;
    this.entry = entry;
    this.language = this.languageOf(entry.path);
  }

  /** Loads all that the entry reaches through imports, each after its own. */
  async gather(): Promise<void> {
    // Files that are put end to end share a scope.
    const load = (path: string) => this.inspect(path, "shared");
    if (this.entry.dependsOnScope) this.entry = await load(this.path);

    const seen = new Set([this.path]);
    const stack = [{ unit: this.entry, next: 0 }];
    while (stack.length > 0) {
      const top = stack.at(-1)!;
      const imported = top.unit.imports[top.next++];
      if (imported === undefined) {
        this.include(top.unit);
        stack.pop();
      } else if (!seen.has(imported)) {
        seen.add(imported);
        stack.push({ unit: await load(imported), next: 0 });
      }
    }
  }

  protected override include(unit: BuiltModule): BuiltModule | AssetError[] {
    this.modules.set(unit.path, unit);
    return super.include(unit);
  }

  async link(): Promise<AssetVersion | undefined> {
    const rival = this.askCatalog((catalog) => catalog.rivalOf(this.path));
    if (rival !== undefined) {
      throw new DuplicateAssetError(
        `It would be served under the same name as "${rival}"`,
        {
          path: this.path,
          fix: 'Rename one, or list one in the "exclude" option',
        },
      );
    }
    const linked: ScriptBundle | FinishedBundle =
      await (this.language.link ?? concatenate)(this);
    if (this.findings.errors.size > 0) return undefined;
    const { path, entry: { bytes }, modules, findings } = this;
    const { isModule, isClassic, imports, preloads, stylesheets } = {
      ...PLAIN_LOADING,
      ...linked,
    };
    const loading = { isModule, isClassic, imports, preloads, stylesheets };
    if ("body" in linked) {
      const { body, companions, inputs } = linked;
      return {
        body,
        companions: companions(),
        moduleCount: 1,
        inputs: () => inputs,
        loading,
        findings,
      };
    }
    const body = bytes
      ? await createBody(bytes, this.naming(path))
      : await this.#finish(linked, path, this.naming(path));
    const inputs = linked.inputs ?? inputsOf(modules);
    for (const { body, companions } of linked.companions ?? []) {
      this.#companions.push(body, ...companions());
    }
    return {
      body,
      // A patch would lack what that step does to the whole.
      hot: this.language.finalize ? undefined : linked.hot,
      islands: linked.islands,
      companions: this.#companions,
      moduleCount: modules.size,
      inputs,
      loading,
      findings,
    };
  }

  async emit(path: string, content: Bundle): Promise<string> {
    const naming = this.chunkNaming(path, this.path);
    const body = await this.#finish(content, path, naming);
    this.#companions.push(body);
    return body.url;
  }

  together<T>(
    link: (group: GroupContext) => Promise<T>,
    members: readonly string[] = this.#entriesOfKind(),
  ): Promise<T> {
    return this.#askGroup(linkTogether(members, link));
  }

  forServer<T>(
    key: string,
    link: (group: GroupContext) => Promise<T>,
  ): Promise<T> {
    const options = serverOptions(this.options);
    return this.#askGroup(linkTogether([this.path], link, { key, options }));
  }

  async #askGroup<T>(probe: GroupProbe<T>): Promise<T> {
    const { result, findings } = await this.trace.ask(probe);
    // Which of its errors are this asset's is for the `link` hook to say.
    addFindings(this.findings, { ...findings, errors: new Set() });
    return result;
  }

  /** An asset that is no entry is linked on its own. */
  #entriesOfKind(): readonly string[] {
    const { contentType } = this.language;
    const entries = this.trace.askPerEpoch(({ inventory }) =>
      inventory.entriesOf(contentType)
    );
    return entries.includes(this.path) ? entries : [this.path];
  }

  async #finish(
    linked: ScriptBundle,
    path: string,
    naming: Naming,
  ): Promise<Body> {
    const key = this.#companions.length + (linked.version ?? "");
    const { bytes, map } = await finish(this, linked, {
      path,
      owner: this.entry,
      key,
    });
    if (map) this.#companions.push(map);
    return await createBody(bytes, naming);
  }
}

function inputsOf(
  units: ReadonlyMap<string, BuiltModule>,
): AssetVersion["inputs"] {
  return () =>
    [...units.values()].map(({ path, bytes, code, imports }) => (
      { path, size: (bytes ?? code.text).length, imports }
    ));
}

function concatenate({ entry, modules }: LinkContext): Bundle {
  const parts = [...modules.values()].flatMap(({ path, code }): Part[] =>
    path === entry.path ? [code] : [code, endLine(code)]
  );
  return { parts };
}
