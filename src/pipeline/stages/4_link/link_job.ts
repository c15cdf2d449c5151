import {
  type Body,
  createBody,
  type DeferredMap,
  type Naming,
} from "../../../assets/body.ts";
import type { AssetError } from "../../../errors.ts";
import type { Bundle, GroupContext, LinkContext } from "../../interface/mod.ts";
import type { ScriptBundle } from "../../interface/script_bundle.ts";
import { addFindings, noFindings } from "../../jobs/findings.ts";
import type { Trace } from "../../memo/trace.ts";
import type { Language } from "../../registry/language.ts";
import type { BuiltAsset, BuiltModule } from "../../results.ts";
import type { Run } from "../../run.ts";
import { serverOptions } from "../2_compile/variants.ts";
import { finishBundle } from "../5_finish/finish.ts";
import { BaseLinkJob } from "./base_link_job.ts";
import { type GroupProbe, linkTogether } from "./group.ts";

/** The context of a `link` hook: the work on one asset and its imports. */
export class LinkJob extends BaseLinkJob implements LinkContext {
  entry: BuiltModule;
  readonly modules: Map<string, BuiltModule> = new Map();
  readonly language: Language;
  readonly memory: BuiltAsset["memory"];
  /** The chunks and source maps that are finished so far. */
  readonly companions: (Body | DeferredMap)[] = [];

  constructor(
    entry: BuiltModule,
    trace: Trace<Run>,
    memory: BuiltAsset["memory"],
  ) {
    super(entry.path, trace, noFindings());
    this.entry = entry;
    this.language = this.languageOf(entry.path);
    this.memory = memory;
  }

  /** Loads every module that the entry reaches, each after those that it imports. */
  async loadImports(): Promise<void> {
    // Files that are put end to end share a scope.
    if (this.entry.dependsOnScope) {
      this.entry = await this.inspect(this.path, "shared");
    }

    // Depth first, with a stack of its own, as a chain may be thousands deep.
    const seen = new Set([this.path]);
    const stack = [{ module: this.entry, nextImport: 0 }];
    while (stack.length > 0) {
      const top = stack.at(-1)!;
      const imported = top.module.imports[top.nextImport++];
      if (imported === undefined) {
        this.include(top.module);
        stack.pop();
      } else if (!seen.has(imported)) {
        seen.add(imported);
        const module = await this.inspect(imported, "shared");
        stack.push({ module, nextImport: 0 });
      }
    }
  }

  async emit(path: string, bundle: Bundle): Promise<string> {
    const naming = this.chunkNaming(path, this.path);
    const body = await this.finish(bundle, path, naming);
    this.companions.push(body);
    return body.url;
  }

  together<T>(
    link: (group: GroupContext) => Promise<T>,
    members: readonly string[] = this.#entriesOfSameType(),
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

  /** Takes the asset's own bundle, or a chunk of it, through stage 5. */
  async finish(
    bundle: ScriptBundle,
    path: string,
    naming: Naming,
  ): Promise<Body> {
    const key = this.companions.length + (bundle.version ?? "");
    const file = { path, owner: this.entry, key };
    const { bytes, map } = await finishBundle(this, bundle, file);
    if (map) this.companions.push(map);
    return await createBody(bytes, naming);
  }

  protected override include(module: BuiltModule): BuiltModule | AssetError[] {
    this.modules.set(module.path, module);
    return super.include(module);
  }

  async #askGroup<T>(probe: GroupProbe<T>): Promise<T> {
    const { result, findings } = await this.trace.ask(probe);
    addFindings(this.findings, {
      ...findings,
      // The `link` hook reports those of the group's errors that are this asset's.
      errors: new Set(),
      filesRead: new Set(),
      filesOfGroups: new Set([findings.filesRead, ...findings.filesOfGroups]),
    });
    return result;
  }

  /** An asset that is no entry is linked alone. */
  #entriesOfSameType(): readonly string[] {
    const { contentType } = this.language;
    const entries = this.askInventory((all) => all.entriesOf(contentType));
    return entries.includes(this.path) ? entries : [this.path];
  }
}
