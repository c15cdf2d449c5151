// Takes one module through the `load` and `transform` hooks.
import { kindOf } from "../../assets/content_type.ts";
import { AssetError } from "../../errors.ts";
import { decodeText } from "../../text/bytes.ts";
import { type Code, originalCode } from "../../text/code.ts";
import type { StepResult } from "../interface/mod.ts";
import type { Job } from "../jobs/job.ts";
import { downloadSource, readSource } from "../stages/1_read/file.ts";
import { plainMap, withOrigin } from "../steps/origin.ts";
import { callHook } from "./call.ts";
import { passesFilter } from "./filters.ts";
import { type Identity, isCompiled, moduleTypeOf } from "./ids.ts";
import type { Plugins } from "./mod.ts";
import type { Hook } from "./plugin.ts";

/** A module on its way through the hooks. */
export interface Draft {
  readonly code: Code;
  /** The `moduleType` that a hook returned, if any did. */
  readonly moduleType: string | undefined;
  /** The text of its file, unless a hook supplied it. */
  readonly fileText: string | undefined;
}

/** What `load` and `transform` may return. */
type HookResult =
  | string
  | { code?: string; map?: StepResult["map"]; moduleType?: string }
  | null
  | undefined;

/** Runs the hooks for one module. Their dependencies and problems go to `job`. */
export class ModuleHooks {
  readonly #plugins: Plugins;
  readonly #job: Job;
  readonly #identity: Identity;

  constructor(plugins: Plugins, job: Job, identity: Identity) {
    this.#plugins = plugins;
    this.#job = job;
    this.#identity = identity;
  }

  /**
   * Loads and transforms the module, up to where its own language takes over. If
   * that has a compiler, only early hooks run here, and the others after it.
   * Returns `undefined` if neither a hook nor a file supplies any text.
   */
  async load(): Promise<Draft | undefined> {
    const draft = await this.#fromHooks() ?? await this.#fromDisk();
    if (!draft) return undefined;

    const { id } = this.#identity;
    const { run } = this.#job.trace;
    const waitsForCompiler = isCompiled(id, run);
    return await this.transform(draft, {
      shouldRun: (hook) => hook.isEarly || !waitsForCompiler,
      moduleType: moduleTypeOf(id, run),
    });
  }

  /** Passes `initial` through the `transform` hooks that `shouldRun` accepts. */
  async transform(
    initial: Draft,
    { shouldRun, moduleType: defaultType }: {
      shouldRun: (hook: Hook) => boolean;
      moduleType: string;
    },
  ): Promise<Draft> {
    const { id } = this.#identity;
    const hooks = this.#plugins.lifecycle.hooks.transform.filter(shouldRun);
    let draft = initial;
    for (const hook of hooks) {
      const { code, moduleType = defaultType } = draft;
      const candidate = { id, code: code.text, moduleType, root: this.#root };
      if (!passesFilter(hook.filter, candidate)) continue;

      const returned = await this.#call(
        hook,
        [code.text, id, { moduleType }],
        code,
      );
      const next = this.#draftOf(returned, code);
      if (!next || next.code.text === code.text) continue;
      if (moduleType === "css") this.#refuseScript(next, hook);
      draft = {
        ...draft,
        code: next.code,
        moduleType: next.moduleType ?? draft.moduleType,
      };
    }
    return draft;
  }

  get #root(): string {
    return this.#job.trace.run.settings.workingDirectory;
  }

  async #fromHooks(): Promise<Draft | undefined> {
    const { id, host } = this.#identity;
    for (const hook of this.#plugins.lifecycle.hooks.load) {
      if (!passesFilter(hook.filter, { id, root: this.#root })) continue;
      const draft = this.#draftOf(await this.#call(hook, [id]));
      if (!draft) continue;

      // The hook probably read the file itself, so an edit must run it again.
      if (host !== undefined) this.#job.trackFile(this.#job.fileOf(host)!);
      return draft;
    }
    return undefined;
  }

  async #fromDisk(): Promise<Draft | undefined> {
    const job = this.#job;
    const { host } = this.#identity;
    if (host === undefined) return undefined;
    const { contentType, isVerbatim } = job.languageOf(host);
    if (!isVerbatim && kindOf(host, contentType).isBinary) return undefined;

    await downloadSource(job, host);
    const { text, bytes } = readSource(job, host);
    const code = originalCode(host, text ?? decodeText(bytes!));
    return { code, moduleType: undefined, fileText: code.text };
  }

  #call(hook: Hook, args: unknown[], code?: Code): Promise<HookResult> {
    const site = this.#plugins.callSiteIn(this.#job, hook);
    return callHook(hook, args, { ...site, code });
  }

  #draftOf(returned: HookResult, input?: Code): Draft | undefined {
    const result = typeof returned === "string" ? { code: returned } : returned;
    if (typeof result?.code !== "string") return undefined;

    const { path } = this.#job;
    const { code: content, moduleType } = result;
    const map = readMap(result.map);
    const code = input
      ? withOrigin(this.#job, { content, map }, {
        path,
        file: this.#identity.id.replaceAll("\0", ""),
        code: input,
        lookups: [],
      })
      : originalCode(path, content);
    return { code, moduleType, fileText: undefined };
  }

  /** Throws if a hook made a script of a stylesheet: pages would link it as CSS. */
  #refuseScript({ code, moduleType = "css" }: Draft, hook: Hook): void {
    const hasExports = /^export (?:default|const)\b/m.test(code.text);
    if (moduleType === "css" && !hasExports) return;
    throw new AssetError(
      `The plugin "${hook.pluginName}" turned a stylesheet into a script`,
      {
        path: this.#job.path,
        fix:
          'Leave stylesheets out of it, and import them with "?inline" or with { type: "css" }',
      },
    );
  }
}

/** A hook's source map is an object or JSON. One without mappings counts as none. */
function readMap(map: StepResult["map"]): StepResult["map"] {
  const parsed = typeof map === "string" ? JSON.parse(map) : map;
  return parsed?.mappings ? plainMap(parsed) : undefined;
}
