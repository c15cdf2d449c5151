// The `plugins` option. The hooks run as each module is read, not in a bundler,
// so every linker sees the same result and an edit reruns them for one module.
import type { Libraries } from "../../libraries.ts";
import { resolve } from "../../platform/paths.ts";
import {
  fileAt,
  type ImportRequest,
  type Resolution,
} from "../../resolver/resolution.ts";
import type { Settings } from "../../settings.ts";
import type { Code } from "../../text/code.ts";
import { addFindings, type Findings, noFindings } from "../jobs/findings.ts";
import { Job } from "../jobs/job.ts";
import type { Language } from "../registry/language.ts";
import type { Run } from "../run.ts";
import { hostOfSection } from "../stages/1_read/sections.ts";
import type { Source } from "../stages/1_read/source.ts";
import type { CallSite } from "./call.ts";
import {
  type Identity,
  isCode,
  isCompiled,
  virtualPathOf,
  withoutQuery,
} from "./ids.ts";
import { Lifecycle } from "./lifecycle.ts";
import { type Draft, ModuleHooks } from "./module.ts";
import type { Hook } from "./plugin.ts";
import { asResolvedId, notLoaded, resolveImport } from "./resolve.ts";

/** What the hooks made of one module. */
interface LoadResult {
  readonly draft: Draft | undefined;
  readonly findings: Findings;
}

/** The import queries that Darkroom handles without plugins. */
const BUILT_IN_QUERY =
  /[?&](?:raw|url|sheet|(?:no-)?inline|(?:shared)?worker|asset-\w+)(?:[=&#]|$)/;

/** Runs the plugins of one instance on its modules. */
export class Plugins {
  readonly lifecycle: Lifecycle;
  /** The modules that plugins supply, by logical path. */
  readonly virtual: Map<string, Identity> = new Map();
  /** By id, a counter that is raised to run the `load` hooks again. */
  readonly #revisions = new Map<string, number>();
  /** Each job's resolutions, as a scanner may ask about one import several times. */
  readonly #resolutions = new WeakMap<Job, Map<string, Promise<Resolution>>>();

  constructor(settings: Settings, libraries: Libraries) {
    this.lifecycle = new Lifecycle(settings, libraries);
  }

  /** Resolves an import. Only those of scripts go through the `resolveId` hooks. */
  async resolve(job: Job, request: ImportRequest): Promise<Resolution> {
    const { specifier, importer, kind, prefersLoadPaths } = request;
    const isScriptImport = kind === "import" || kind === "require";
    if (!isScriptImport || prefersLoadPaths) {
      return await job.resolveWithoutPlugins(request);
    }

    const resolutions = this.#resolutions.get(job) ?? new Map();
    this.#resolutions.set(job, resolutions);
    const key = [specifier, importer, kind].join("\0");
    if (!resolutions.has(key)) {
      resolutions.set(key, this.#resolve(job, request));
    }
    return await resolutions.get(key);
  }

  /** The source of the asset that `job` builds, if it is one that plugins see. */
  async load(job: Job): Promise<Source | undefined> {
    const { path } = job;
    if (!this.#isModule(job, path)) return undefined;

    const identity = this.identityOf(job, path);
    const { draft, findings } = await job.trace.ask((run) =>
      this.#loadResultOf(identity, run)
    );
    addFindings(job.findings, findings);
    if (!draft && findings.errors.size === 0) {
      throw job.explainMissing(path, { path });
    }
    return { file: job.fileOf(path) ?? "", code: draft?.code };
  }

  /** Runs the `transform` hooks that wait for a module's own compiler. */
  async transformCompiled(job: Job, code: Code): Promise<Code> {
    const identity = this.identityOf(job, job.path);
    const hasHooksLeft = this.#isModule(job, job.path) &&
      isCompiled(identity.id, job.trace.run);
    if (!hasHooksLeft) return code;

    const isStylesheet = job.languageOf(job.path).contentType === "text/css";
    const draft = await new ModuleHooks(this, job, identity).transform(
      { code, moduleType: undefined, fileText: undefined },
      {
        shouldRun: (hook) => !hook.isEarly,
        moduleType: isStylesheet ? "css" : "js",
      },
    );
    return draft.code;
  }

  /** Whether a hook supplies or changes the file at `path`, or warns about it. */
  async changes(job: Job, path: string): Promise<boolean> {
    const identity = this.identityOf(job, path);
    const { draft, findings } = await job.inTurn(() =>
      job.trace.ask((run) => this.#loadResultOf(identity, run))
    );
    return !draft || draft.code.text !== draft.fileText ||
      findings.warnings.size > 0;
  }

  /** The id by which plugins know the module at a logical path. */
  identityOf(job: Job, path: string): Identity {
    return this.virtual.get(path) ??
      { id: job.fileOf(path) ?? path, host: path };
  }

  /** The call site for `hook` within `job`. Its `resolve` skips `hook` and `skipped`. */
  callSiteIn(job: Job, hook: Hook, skipped: readonly Hook[] = []): CallSite {
    const { workingDirectory } = job.trace.run.settings;
    return {
      ...this.lifecycle.callSite,
      path: job.path,
      warn: (warning) => job.warn(warning),
      watch: (name) => watch(job, resolve(workingDirectory, name)),
      resolve: async (specifier, importerId) => {
        const resolved = await resolveImport(this, job, {
          specifier,
          importer: this.#pathOfId(job, importerId) ?? job.path,
          kind: "import",
          skipped: [...skipped, hook],
        });
        return asResolvedId(job, resolved);
      },
    };
  }

  async #resolve(job: Job, request: ImportRequest): Promise<Resolution> {
    const resolved = await resolveImport(this, job, request);
    if (resolved.kind === "virtual") {
      const { id } = resolved;
      return await this.#claim(job, { id, host: undefined }, request) ??
        notLoaded(id);
    }
    if (resolved.kind !== "file") return resolved;

    // Code with no query goes through the hooks when it is read. Any other import
    // is offered to them here, as they may make a module of it.
    const { path, suffix } = resolved;
    const isHandledElsewhere = suffix === ""
      ? isCode(job.languageOf(path))
      : BUILT_IN_QUERY.test(suffix);
    if (isHandledElsewhere || job.isPublic(path)) return resolved;
    const id = job.fileOf(path) + suffix;
    return await this.#claim(job, { id, host: path }, request) ?? resolved;
  }

  /** Runs the hooks on `identity`. If they make a module, registers it as virtual. */
  async #claim(
    job: Job,
    identity: Identity,
    request: ImportRequest,
  ): Promise<Resolution | undefined> {
    const { id } = identity;
    // A plugin that extracts CSS from a script keeps it in memory, and writes an
    // import of it. So when the importer changes, that module may have changed too.
    if (await isWrittenByPlugin(job, identity, request)) {
      this.#revisions.set(id, (this.#revisions.get(id) ?? 0) + 1);
    }

    // The importer depends only on the module's path, not on its content.
    const path = await job.inTurn(() =>
      job.trace.ask(async (run) =>
        claimedPathOf(identity, await this.#loadResultOf(identity, run), run)
      )
    );
    if (path === undefined) return undefined;
    this.virtual.set(path, identity);
    return fileAt(path);
  }

  #loadResultOf(identity: Identity, run: Run): Promise<LoadResult> {
    const { id, host } = identity;
    return run.memoized(["plugins", id], async (trace) => {
      const path = host ?? virtualPathOf(identity, { run: trace.run });
      const job = new Job(path, trace, noFindings());
      // Recorded as dependencies: when either changes, the hooks run again.
      trace.ask(() => this.#revisions.get(id));
      trace.ask(() => this.lifecycle.hooks);

      let draft: Draft | undefined;
      try {
        draft = await new ModuleHooks(this, job, identity).load();
      } catch (thrown) {
        job.reportThrown(thrown);
      }
      return { draft, findings: job.findings };
    });
  }

  /** Whether plugins see `path`: a virtual module, or a file of scripts or styles. */
  #isModule(job: Job, path: string): boolean {
    if (this.virtual.has(path)) return true;
    return isCode(job.languageOf(path)) && job.fileOf(path) !== undefined &&
      hostOfSection(job, path) === undefined;
  }

  #pathOfId(job: Job, id: string | undefined): string | undefined {
    if (id === undefined) return undefined;
    return job.askInventory((inventory) => inventory.pathOf(withoutQuery(id)));
  }
}

/** The logical path of the module, if the hooks made one or failed in trying. */
function claimedPathOf(
  identity: Identity,
  { draft, findings }: LoadResult,
  run: Run,
): string | undefined {
  const { host } = identity;
  const language = host === undefined ? host : run.inventory.languageOf(host);
  const isClaimed = findings.errors.size > 0 || isNewModule(draft, language);
  if (!isClaimed) return undefined;
  return virtualPathOf(identity, { moduleType: draft?.moduleType, run });
}

/** Whether the hooks supplied a module, or made one from a file in `language`. */
function isNewModule(
  draft: Draft | undefined,
  language: Language | undefined,
): boolean {
  if (!draft || draft.code.text === draft.fileText) return false;
  const isValue = language && !language.isVerbatim && !isCode(language);
  if (!isValue) return true;

  // A hook that edits any text it sees does not make a script of SVG or JSON.
  return countExports(draft.code.text) > countExports(draft.fileText ?? "");
}

/** Whether a plugin added an import that has a query or a virtual id. */
async function isWrittenByPlugin(
  job: Job,
  { id, host }: Identity,
  { specifier, importer }: ImportRequest,
): Promise<boolean> {
  const isPlainFile = host !== undefined && !id.includes("?");
  if (isPlainFile || job.fileOf(importer) === undefined) return false;
  const importerText = await job.read(importer);
  return !importerText.includes(specifier);
}

function countExports(text: string): number {
  return text.match(/\bexport\b/g)?.length ?? 0;
}

/** Implements `this.addWatchFile`, which takes a file or a folder. */
function watch(job: Job, path: string): void {
  const isFolder = job.trace.ask(({ disk }) =>
    disk.folders.readIfPresent(path)
  );
  job.trackFiles(isFolder ? `${path}/**/*` : path);
}
