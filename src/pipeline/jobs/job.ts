import type { Naming } from "../../assets/body.ts";
import { type AssetKind, kindOf } from "../../assets/content_type.ts";
import type { Awaitable } from "../../async.ts";
import {
  AssetError,
  AssetNotFoundError,
  AssetSyntaxError,
  CircularReferenceError,
  messageOf,
  type Place,
} from "../../errors.ts";
import type { BuildOptions } from "../../options.ts";
import type { FolderEntry } from "../../platform/files.ts";
import { mayRead } from "../../platform/permissions.ts";
import type {
  EnclosingPackage,
  Package,
} from "../../resolver/packages/package_files.ts";
import type {
  ImportRequest,
  Resolution,
  Unresolved,
} from "../../resolver/resolution.ts";
import type { Resolver } from "../../resolver/resolver.ts";
import type { Catalog } from "../../sources/catalog.ts";
import { passedOver } from "../../sources/erb.ts";
import { expandGlob } from "../../sources/glob.ts";
import type { LayeredFile } from "../../sources/layers.ts";
import { encodePath, packageOf } from "../../sources/paths.ts";
import type { Bytes } from "../../text/bytes.ts";
import type {
  BuildContext,
  Reference,
  ReferenceOptions,
} from "../interface/mod.ts";
import type { Inventory } from "../inventory.ts";
import { Cycle } from "../memo/memo.ts";
import type { Probe, Trace } from "../memo/trace.ts";
import type { Language } from "../registry/language.ts";
import type { BuiltAsset } from "../results.ts";
import type { Run } from "../run.ts";
import { downloadSource, readSource } from "../stages/1_read/file.ts";
import type { Findings } from "./findings.ts";
import {
  assetAt,
  filesAt,
  isPublicAt,
  noteAt,
  ownPathOf,
  resolutionOf,
} from "./probes.ts";
import { References } from "./references.ts";

const DELEGATE_FAILED =
  "A hook of its delegate threw this; the error's `cause` has the stack";

/** How a job differs from the usual one. */
export interface JobOptions {
  /** What its hooks are given in place of the run's options. */
  readonly options?: BuildOptions | undefined;
  /** Whether references are only noted, and nothing is built for them. */
  readonly isSurvey?: boolean | undefined;
}

/**
 * The work on one asset. It is the context that hooks are given: it answers
 * their questions through its trace, and collects their findings.
 */
export class Job implements BuildContext {
  readonly path: string;
  readonly options: BuildOptions;
  readonly isSurvey: boolean;
  readonly trace: Trace<Run>;
  readonly findings: Findings;
  #references: References | undefined;
  #lastFound: AssetKind | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(
    path: string,
    trace: Trace<Run>,
    findings: Findings,
    { options = trace.run.options, isSurvey = false }: JobOptions = {},
  ) {
    this.path = path;
    this.options = options;
    this.isSurvey = isSurvey;
    this.trace = trace;
    this.findings = findings;
  }

  // Which assets there are

  find(path: string, from: string = this.path): AssetKind | undefined {
    const name = packageOf(path);
    if (name !== undefined && name !== packageOf(from)) return undefined;
    // An import is looked up once to tell its kind, and again to record it.
    if (path === this.#lastFound?.path) return this.#lastFound;

    const ownPath = this.trace.askPerEpoch(ownPathOf, path);
    if (ownPath === undefined) return undefined;
    this.#lastFound = this.#kindOf(ownPath);
    return this.#lastFound;
  }

  findUnregistered(path: string): AssetKind | undefined {
    const ownPath = this.askCatalog((c) => c.findUnregistered(path));
    return ownPath === undefined ? undefined : this.#kindOf(ownPath);
  }

  glob(pattern: string): AssetKind[] {
    return this.askInventory((inventory) => inventory.glob(pattern))
      .map((path) => this.#kindOf(path));
  }

  pathsBelow(folder: string): readonly string[] {
    return this.askInventory((inventory) => inventory.matchableBelow(folder));
  }

  filesNamed(path: string): readonly LayeredFile[] {
    return this.askCatalog(({ layers }) => layers.named(path));
  }

  filesBelow(folder: string): readonly LayeredFile[] | undefined {
    return this.askCatalog(({ layers }) => layers.below(folder));
  }

  isPublic(path: string): boolean {
    // Not worth recording while there are none: the first starts a new memo.
    if (this.trace.run.catalog.publicPaths.size === 0) return false;
    return this.trace.askPerEpoch(isPublicAt, path);
  }

  isEntry(path: string): boolean {
    return this.askInventory(({ entries }) => entries.has(path));
  }

  planned(key: string): string | undefined {
    return this.trace.ask(noteAt, key);
  }

  /** The language of the file at a logical path. */
  languageOf(path: string): Language {
    // Only asked to be recorded: a file that turns public changes its language.
    this.isPublic(path);
    return this.trace.run.inventory.languageOf(path);
  }

  /** Where the asset at a logical path is on disk, if it is. */
  fileOf(path: string): string | undefined {
    return this.trace.askPerEpoch(filesAt, path)[0];
  }

  /** Asks which files there are. The answer must be plain data. */
  askCatalog<Answer>(probe: (catalog: Catalog) => Answer): Answer {
    return this.trace.askPerEpoch((run) => probe(run.catalog));
  }

  /** Asks what may be published. The answer must be plain data. */
  askInventory<Answer>(probe: (inventory: Inventory) => Answer): Answer {
    return this.trace.askPerEpoch((run) => probe(run.inventory));
  }

  // What imports name

  findPackage(name: string, from: string): Package | undefined {
    return this.askResolver((resolver) => resolver.findPackage(name, from));
  }

  packageAround(path: string): EnclosingPackage | undefined {
    return this.askResolver((resolver) => resolver.packageAround(path));
  }

  resolve(request: ImportRequest): Awaitable<Resolution> {
    const { plugins } = this.trace.run;
    return plugins
      ? plugins.resolve(this, request)
      : this.resolveWithoutPlugins(request);
  }

  /** What the resolver alone makes of an import. */
  resolveWithoutPlugins(request: ImportRequest): Awaitable<Resolution> {
    const resolution = this.trace.askPerEpoch(
      resolutionOf,
      this.options.isServer ? { ...request, isServer: true } : request,
    );
    if (resolution.kind !== "missing" || !resolution.download) {
      return resolution;
    }
    return this.trace.run.inventory.resolver.download(resolution.download)
      .then(() => this.resolveWithoutPlugins(request));
  }

  /** Asks the resolver. The answer must be plain data. */
  askResolver<Answer>(probe: (resolver: Resolver) => Answer): Answer {
    return this.trace.askPerEpoch((run) => probe(run.inventory.resolver));
  }

  // What is on disk

  async read(path: string): Promise<string> {
    await downloadSource(this, path, { asText: true });
    return readSource(this, path, { asText: true }).text!;
  }

  listFolder(folder: string): readonly FolderEntry[] | undefined {
    if (!mayRead(folder)) return undefined;
    return this.trace.ask(({ disk }) => disk.folders.readIfPresent(folder));
  }

  /** Reads a file if it can, and makes the result depend on it either way. */
  trackFile(file: string): Bytes | undefined {
    this.findings.filesRead.add(file);
    return this.trace.ask(({ disk }) => disk.files.readIfPresent(file));
  }

  /** Makes the result depend on the files that a path or a glob matches. */
  trackFiles(pattern: string): void {
    // A string, as answers are compared by identity.
    const list = this.trace.ask(({ disk }) =>
      expandGlob(disk, pattern).join("\0")
    );
    for (const file of list.split("\0").filter(Boolean)) this.trackFile(file);
  }

  // URLs

  urlOf(path: string): string {
    return this.naming(path).url;
  }

  /** The unversioned URL and the type of the asset at a logical path. */
  naming(path: string): Naming {
    const { settings, registry } = this.trace.run;
    const { contentType, isPublic = false } = this.languageOf(path);
    const served = isPublic ? path : registry.servedPath(path);
    const isPristine = isPublic || settings.isPristine(path) ||
      settings.isPristine(served);

    const prefix = isPristine ? "" : settings.prefix;
    const url = settings.base + prefix + encodePath(served);
    return { url, contentType, isPristine };
  }

  /** The unversioned URL and the type of a chunk of `owner`, named after `path`. */
  chunkNaming(path: string, owner: string): Naming {
    const { settings, registry } = this.trace.run;
    const served = encodePath(registry.servedPath(path));
    const url = settings.base + settings.prefix + served;
    return { url, contentType: this.naming(owner).contentType };
  }

  publish(path: string): string {
    this.findings.linked.add(path);
    return this.urlOf(path);
  }

  publishUnprefixed(path: string): string {
    const { base, prefix } = this.trace.run.settings;
    const url = this.publish(path);
    if (prefix === "" || this.naming(path).isPristine) return url;

    const unprefixed = base + url.slice(base.length + prefix.length);
    this.findings.copies.set(unprefixed, path);
    return unprefixed;
  }

  reference(
    url: string,
    place: () => Place,
    options: ReferenceOptions = {},
  ): Promise<Reference | undefined> {
    this.#references ??= new References(this);
    return this.#references.resolve(url, place, options);
  }

  // Other assets

  build(path: string, place: () => Place): Promise<BuiltAsset | undefined> {
    return this.inTurn(async () => {
      const target = this.find(path, path) ?? this.findUnregistered(path);
      if (!target) {
        this.report(this.explainMissing(path, place()));
        return undefined;
      }
      if (this.isSurvey) {
        this.publish(target.path);
        return undefined;
      }
      return await this.embed(target.path, assetAt, place);
    });
  }

  /** Queues `compute`. The memo needs one at a time, though a hook may ask for many. */
  inTurn<T>(compute: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(compute);
    this.#queue = result.catch(() => {});
    return result;
  }

  /** Builds the asset at `path` with `probe`, and has it published with this one. */
  protected async embed(
    path: string,
    probe: Probe<Run, Promise<BuiltAsset>, string>,
    place: () => Place,
  ): Promise<BuiltAsset | undefined> {
    let built: BuiltAsset;
    try {
      built = await this.trace.ask(probe, path);
    } catch (thrown) {
      if (!(thrown instanceof Cycle)) throw thrown;
      const cycle = new Set([this.path, path, ...thrown.subjects]);
      this.findings.linked.add(path);
      this.report(new CircularReferenceError([...cycle, this.path], place()));
      return undefined;
    }

    this.findings.embedded.add(built);
    // Every asset on a cycle is broken, not only the one that closes it.
    for (const error of built.asset.errors) {
      const isOnCycle = error instanceof CircularReferenceError &&
        error.cycle.includes(this.path);
      if (isOnCycle) this.report(error);
    }
    return built;
  }

  // Errors and warnings

  report(error: AssetError): void {
    this.findings.errors.add(error);
    // The fix may be one that no question sees, such as a permission or an install.
    this.trace.expire();
  }

  /** Records whatever a hook threw as an error at `place`. */
  reportThrown(thrown: unknown, place: Place = { path: this.path }): void {
    if (thrown instanceof AssetError) return this.report(thrown);
    const details = { ...place, fix: DELEGATE_FAILED, cause: thrown };
    this.report(new AssetError(messageOf(thrown), details));
  }

  warn(warning: AssetError): void {
    this.findings.warnings.add(warning);
  }

  warnOfErb(isWanted: (path: string) => boolean, place: () => Place): boolean {
    const templates = this.askCatalog((catalog) => catalog.wantedErb(isWanted));
    for (const path of templates) this.warn(passedOver(path, place()));
    return templates.length > 0;
  }

  explainMissing(path: string, place: Place, fix?: string): AssetError {
    return this.trace.run.catalog.explainMissing(path, place, fix);
  }

  explainUnresolved(resolution: Unresolved, place: Place): AssetError {
    const { path, reason, fix, place: placeInConfig } = resolution;
    if (path !== undefined) return this.explainMissing(path, place, fix);
    return placeInConfig
      ? new AssetSyntaxError(reason!, { ...placeInConfig, fix: fix! })
      : new AssetNotFoundError(reason!, { ...place, fix: fix! });
  }

  #kindOf(path: string): AssetKind {
    return kindOf(path, this.languageOf(path).contentType);
  }
}
