// The `plugins` option. We call the hooks ourselves, as a part of reading each
// module, so every linker sees the same result and an edit repeats only its own.
import type { Libraries } from "../../libraries.ts";
import { resolve } from "../../platform/files.ts";
import {
  fileAt,
  type ImportRequest,
  type Resolution,
} from "../../resolver/resolution.ts";
import type { Settings } from "../../settings.ts";
import type { Code } from "../../text/code.ts";
import { addFindings, type Findings, noFindings } from "../jobs/findings.ts";
import { Job } from "../jobs/job.ts";
import type { Run } from "../run.ts";
import { hostOfSection } from "../stages/1_read/sections.ts";
import type { Source } from "../stages/1_read/source.ts";
import type { Occasion } from "./call.ts";
import { type Identity, isCode, isCompiled, virtualPathOf } from "./ids.ts";
import { Lifecycle } from "./lifecycle.ts";
import { type Draft, PluggedModule } from "./module.ts";
import type { Hook } from "./plugin.ts";
import { asResolvedId, notLoaded, resolveImport } from "./resolve.ts";

/** What the hooks made of one module. */
interface Result {
  readonly draft: Draft | undefined;
  readonly findings: Findings;
}

/** The queries that Darkroom answers by itself. */
const OWN_QUERY =
  /[?&](?:raw|url|sheet|(?:no-)?inline|(?:shared)?worker|asset-\w+)(?:[=&#]|$)/;

/** Runs the plugins of one instance on its modules. */
export class Plugins {
  readonly lifecycle: Lifecycle;
  /** The modules that plugins supply, by logical path. */
  readonly virtual: Map<string, Identity> = new Map();
  /** Goes up for an id when a plugin may have something new to load for it. */
  readonly #revisions = new Map<string, number>();
  /** A scanner may ask about one import several times. */
  readonly #answers = new WeakMap<Job, Map<string, Promise<Resolution>>>();

  constructor(settings: Settings, libraries: Libraries) {
    this.lifecycle = new Lifecycle(settings, libraries);
  }

  /** What an import names, with the modules that plugins supply. */
  async resolve(job: Job, request: ImportRequest): Promise<Resolution> {
    const { specifier, importer, kind, prefersLoadPaths } = request;
    const isOfScript = kind === "import" || kind === "require";
    if (!isOfScript || prefersLoadPaths) {
      return await job.resolveWithoutPlugins(request);
    }

    const answers = this.#answers.get(job) ?? new Map();
    const key = [specifier, importer, kind].join("\0");
    if (!answers.has(key)) answers.set(key, this.#resolve(job, request));
    this.#answers.set(job, answers);
    return await answers.get(key);
  }

  /** The source of the asset that `job` builds, if plugins have a say in it. */
  async load(job: Job): Promise<Source | undefined> {
    const { path } = job;
    if (!this.#isModule(job, path)) return undefined;

    const identity = this.identityOf(job, path);
    const { draft, findings } = await job.trace.ask((run) =>
      this.#resultOf(identity, run)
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
    const isDue = this.#isModule(job, job.path) &&
      isCompiled(identity.id, job.trace.run);
    if (!isDue) return code;

    const isStylesheet = job.languageOf(job.path).contentType === "text/css";
    const draft = await new PluggedModule(this, job, identity).transform(
      { code, moduleType: undefined, written: undefined },
      {
        wants: (hook) => !hook.isEarly,
        moduleType: isStylesheet ? "css" : "js",
      },
    );
    return draft.code;
  }

  /** Whether a hook supplies or changes the file at `path`, or has a complaint. */
  async changes(job: Job, path: string): Promise<boolean> {
    const identity = this.identityOf(job, path);
    const { draft, findings } = await job.inTurn(() =>
      job.trace.ask((run) => this.#resultOf(identity, run))
    );
    return !draft || draft.code.text !== draft.written ||
      findings.warnings.size > 0;
  }

  /** How plugins know the module at a logical path. */
  identityOf(job: Job, path: string): Identity {
    return this.virtual.get(path) ??
      { id: job.fileOf(path) ?? path, host: path };
  }

  /** What `hook` gets where `job` calls it. */
  occasionIn(job: Job, hook: Hook, skipped: readonly Hook[] = []): Occasion {
    const { workingDirectory } = job.trace.run.settings;
    return {
      ...this.lifecycle.occasion,
      path: job.path,
      warn: (warning) => job.warn(warning),
      watch: (name) => watch(job, resolve(workingDirectory, name)),
      resolve: async (specifier, importerId) => {
        const answer = await resolveImport(this, job, {
          specifier,
          importer: this.#pathOfId(job, importerId) ?? job.path,
          kind: "import",
          skipped: [...skipped, hook],
        });
        return asResolvedId(job, answer);
      },
    };
  }

  async #resolve(job: Job, request: ImportRequest): Promise<Resolution> {
    const answer = await resolveImport(this, job, request);
    if (answer.kind === "virtual") {
      const { id } = answer;
      return await this.#claim(job, { id, host: undefined }, request) ??
        notLoaded(id);
    }
    if (answer.kind !== "file") return answer;

    // Code with no query meets the hooks as it is read.
    const { path, suffix } = answer;
    const isSettled = suffix === ""
      ? isCode(job.languageOf(path))
      : OWN_QUERY.test(suffix);
    if (isSettled || job.isPublic(path)) return answer;
    const id = job.fileOf(path) + suffix;
    return await this.#claim(job, { id, host: path }, request) ?? answer;
  }

  /** The module that the hooks make of `identity`, if they make one. */
  async #claim(
    job: Job,
    identity: Identity,
    request: ImportRequest,
  ): Promise<Resolution | undefined> {
    const { id } = identity;
    // A plugin that takes rules out of a script keeps them in its own memory, and
    // writes an import of them. So when the importer changes, they may have too.
    if (await isWrittenByPlugin(job, identity, request)) {
      this.#revisions.set(id, (this.#revisions.get(id) ?? 0) + 1);
    }

    // The importer depends on the path alone, and not on what is there.
    const path = await job.inTurn(() =>
      job.trace.ask(async (run) =>
        claimedPathOf(identity, await this.#resultOf(identity, run), run)
      )
    );
    if (path === undefined) return undefined;
    this.virtual.set(path, identity);
    return fileAt(path);
  }

  #resultOf(identity: Identity, run: Run): Promise<Result> {
    const { id, host } = identity;
    return run.memoized(["plugins", id], async (trace) => {
      const path = host ?? virtualPathOf(identity, { run: trace.run });
      const job = new Job(path, trace, noFindings());
      // Asked for the record: when either changes, the hooks run again.
      trace.ask(() => this.#revisions.get(id));
      trace.ask(() => this.lifecycle.hooks);
      const draft = await new PluggedModule(this, job, identity).load()
        .catch((thrown) => void job.reportThrown(thrown));
      return { draft, findings: job.findings };
    });
  }

  #isModule(job: Job, path: string): boolean {
    return this.virtual.has(path) ||
      isCode(job.languageOf(path)) && job.fileOf(path) !== undefined &&
        hostOfSection(job, path) === undefined;
  }

  #pathOfId(job: Job, id: string | undefined): string | undefined {
    if (id === undefined) return undefined;
    return job.askInventory((sources) => sources.pathOf(id.split("?")[0]!));
  }
}

/** Where a module is once the hooks have made one, or have failed to. */
function claimedPathOf(
  identity: Identity,
  { draft, findings }: Result,
  run: Run,
): string | undefined {
  const { host } = identity;
  const language = host === undefined ? host : run.inventory.languageOf(host);
  // A hook that edits any text does not turn a picture or JSON into a script.
  const isValue = language && !language.isVerbatim && !isCode(language);
  const isClaimed = findings.errors.size > 0 ||
    draft !== undefined && draft.code.text !== draft.written &&
      (!isValue ||
        countExports(draft.code.text) > countExports(draft.written ?? ""));
  return isClaimed
    ? virtualPathOf(identity, { moduleType: draft?.moduleType, run })
    : undefined;
}

/** Whether an import of no plain file is missing from the importer's own file. */
async function isWrittenByPlugin(
  job: Job,
  { id, host }: Identity,
  { specifier, importer }: ImportRequest,
): Promise<boolean> {
  const isPlainFile = host !== undefined && !id.includes("?");
  return !isPlainFile && job.fileOf(importer) !== undefined &&
    !(await job.read(importer)).includes(specifier);
}

function countExports(text: string): number {
  return text.match(/\bexport\b/g)?.length ?? 0;
}

function watch(job: Job, path: string): void {
  const isFolder = job.trace.ask(({ disk }) =>
    disk.folders.readIfPresent(path)
  );
  job.trackFiles(isFolder ? `${path}/**/*` : path);
}
