// Takes one module through the `load` and `transform` hooks.
import { kindOf } from "../../assets/content_type.ts";
import { AssetError } from "../../errors.ts";
import { decodeText } from "../../text/bytes.ts";
import { type Code, originalCode } from "../../text/code.ts";
import { plainMap } from "../cache/steps.ts";
import type { StepResult } from "../interface/mod.ts";
import type { Job } from "../jobs/job.ts";
import { downloadSource, readSource } from "../stages/1_read/file.ts";
import { withOrigin } from "../steps/origin.ts";
import { callHook } from "./call.ts";
import { passes } from "./filters.ts";
import { type Identity, isCompiled, moduleTypeOf } from "./ids.ts";
import type { Plugins } from "./mod.ts";
import type { Hook } from "./plugin.ts";

/** A module on its way through the hooks. */
export interface Draft {
  readonly code: Code;
  /** What a hook said that it is, if any did. */
  readonly moduleType: string | undefined;
  /** The text of its file, unless a hook supplied it. */
  readonly written: string | undefined;
}

/** What `load` and `transform` may return. */
type Returned =
  | string
  | { code?: string; map?: StepResult["map"]; moduleType?: string }
  | null
  | undefined;

/** The hooks for one module, whose requests `job` answers. */
export class PluggedModule {
  readonly #plugins: Plugins;
  readonly #job: Job;
  readonly #identity: Identity;

  constructor(plugins: Plugins, job: Job, identity: Identity) {
    this.#plugins = plugins;
    this.#job = job;
    this.#identity = identity;
  }

  /**
   * The module as its own language gets it. If that compiles it, the plugins
   * that are not early come later. Nothing if there is no text to be had.
   */
  async load(): Promise<Draft | undefined> {
    const draft = await this.#fromHooks() ?? await this.#fromDisk();
    if (!draft) return undefined;

    const { id } = this.#identity;
    const { run } = this.#job.trace;
    const waitsForCompiler = isCompiled(id, run);
    return await this.transform(draft, {
      wants: (hook) => hook.isEarly || !waitsForCompiler,
      moduleType: moduleTypeOf(id, run),
    });
  }

  /** `first`, after the `transform` hooks that are wanted. */
  async transform(
    first: Draft,
    { wants, moduleType: usual }: {
      wants: (hook: Hook) => boolean;
      moduleType: string;
    },
  ): Promise<Draft> {
    const { id } = this.#identity;
    let draft = first;
    for (const hook of this.#plugins.lifecycle.hooks.transform.filter(wants)) {
      const { code, moduleType = usual } = draft;
      const candidate = { id, code: code.text, moduleType, root: this.#root };
      if (!passes(hook.filter, candidate)) continue;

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
      if (!passes(hook.filter, { id, root: this.#root })) continue;
      const draft = this.#draftOf(await this.#call(hook, [id]));
      if (!draft) continue;

      // The hook will have read the file by itself.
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
    return { code, moduleType: undefined, written: code.text };
  }

  #call(hook: Hook, args: unknown[], code?: Code): Promise<Returned> {
    const occasion = this.#plugins.occasionIn(this.#job, hook);
    return callHook(hook, args, { ...occasion, code });
  }

  #draftOf(returned: Returned, input?: Code): Draft | undefined {
    const result = typeof returned === "string" ? { code: returned } : returned;
    if (typeof result?.code !== "string") return undefined;

    const { path } = this.#job;
    const { code: content, moduleType } = result;
    const given = typeof result.map === "string"
      ? JSON.parse(result.map)
      : result.map;
    const map = given?.mappings ? plainMap(given) : undefined;
    const code = input
      ? withOrigin(this.#job, { content, map }, {
        path,
        file: this.#identity.id.replaceAll("\0", ""),
        code: input,
        lookups: [],
      })
      : originalCode(path, content);
    return { code, moduleType, written: undefined };
  }

  /** A page would link it as a stylesheet, and show nothing of it. */
  #refuseScript({ code, moduleType = "css" }: Draft, hook: Hook): void {
    if (
      moduleType === "css" && !/^export (?:default|const)\b/m.test(code.text)
    ) {
      return;
    }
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
