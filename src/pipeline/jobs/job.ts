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
import type { Package } from "../../resolver/packages/package_files.ts";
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
import { alphabetically, encodePath, packageOf } from "../../sources/paths.ts";
import { globMatcher } from "../../sources/patterns.ts";
import type { Bytes } from "../../text/bytes.ts";
import type {
  BuildContext,
  Reference,
  ReferenceOptions,
} from "../interface/mod.ts";
import type { Inventory } from "../inventory.ts";
import { Cycle, type Probe, type Trace } from "../memo/memo.ts";
import type { Language } from "../registry/registry.ts";
import type { BuiltAsset } from "../results.ts";
import type { Run } from "../run.ts";
import { downloadSource, readSource } from "../stages/1_read/file.ts";
import type { Findings } from "./findings.ts";
import { References } from "./references.ts";

const DELEGATE_FAILED =
  "A hook of its delegate threw this; the error's `cause` has the stack";

/** The work on one asset: answers its questions, and keeps its findings. */
export class Job implements BuildContext {
  readonly path: string;
  readonly options: BuildOptions;
  /** Whether references are only noted, and nothing is built for them. */
  readonly isSurvey: boolean;
  readonly trace: Trace<Run>;
  readonly findings: Findings;
  #references: References | undefined;
  #lastFound: AssetKind | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(
    path: string,
    trace: Trace<Run>,
    findings: Findings,
    manner: { options?: BuildOptions; isSurvey?: boolean } = {},
  ) {
    this.path = path;
    this.options = manner.options ?? trace.run.options;
    this.isSurvey = manner.isSurvey ?? false;
    this.trace = trace;
    this.findings = findings;
  }

  find(path: string, from: string = this.path): AssetKind | undefined {
    const name = packageOf(path);
    if (name !== undefined && name !== packageOf(from)) return undefined;
    // An import is looked up once to tell its kind, and again to record it.
    if (path === this.#lastFound?.path) return this.#lastFound;
    const own = this.trace.askPerEpoch((run) => run.catalog.find(path));
    return own === undefined ? own : this.#lastFound = this.#kindOf(own);
  }

  glob(pattern: string): AssetKind[] {
    const matcher = globMatcher(pattern);
    const paths = this.trace.askPerEpoch(({ catalog, registry, inventory }) =>
      catalog.paths().filter((path) =>
        (matcher.test(path) || matcher.test(registry.servedPath(path))) &&
        !registry.isPartial(path) && inventory.isMatchable(path)
      ).sort(alphabetically)
    );
    return paths.map((path) => this.#kindOf(path));
  }

  pathsBelow(folder: string): readonly string[] {
    return this.askInventory((sources) =>
      sources.catalog.pathsBelow(folder).filter((p) => sources.isMatchable(p))
    );
  }

  filesNamed(path: string): readonly LayeredFile[] {
    return this.askCatalog(({ layers }) => layers.named(path));
  }

  filesBelow(folder: string): readonly LayeredFile[] | undefined {
    return this.askCatalog(({ layers }) => layers.below(folder));
  }

  listFolder(folder: string): readonly FolderEntry[] | undefined {
    return mayRead(folder)
      ? this.trace.ask(({ disk }) => disk.folders.readIfPresent(folder))
      : undefined;
  }

  findPackage(name: string, from: string): Package | undefined {
    return this.askResolver((resolver) => resolver.findPackage(name, from));
  }

  packageAround(path: string): ReturnType<Resolver["packageAround"]> {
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
    const asked = this.options.isServer
      ? { ...request, isServer: true }
      : request;
    const resolution = this.trace.askPerEpoch((run) =>
      run.inventory.resolver.resolve(asked)
    );
    if (resolution.kind !== "missing" || !resolution.download) {
      return resolution;
    }
    return this.trace.run.inventory.resolver.download(resolution.download)
      .then(() => this.resolveWithoutPlugins(request));
  }

  async read(path: string): Promise<string> {
    await downloadSource(this, path, { asText: true });
    return readSource(this, path, { asText: true }).text!;
  }

  planned(key: string): string | undefined {
    return this.trace.ask(({ plan }) => plan.notes.get(key));
  }

  isPublic(path: string): boolean {
    const { catalog } = this.trace.run;
    // The first public file starts a new memo, so until then none is tracked.
    return catalog.publicPaths.size > 0 &&
      this.askCatalog(({ publicPaths }) => publicPaths.has(path));
  }

  isEntry(path: string): boolean {
    return this.askInventory(({ entries }) => entries.has(path));
  }

  /** The language of the file at a logical path. */
  languageOf(path: string): Language {
    // Asked for its record: a file that turns public changes its language.
    this.isPublic(path);
    return this.trace.run.inventory.languageOf(path);
  }

  findUnregistered(path: string): AssetKind | undefined {
    const own = this.askCatalog((catalog) => catalog.findUnregistered(path));
    return own === undefined ? own : this.#kindOf(own);
  }

  warnOfErb(isWanted: (path: string) => boolean, place: () => Place): boolean {
    const templates = this.askCatalog((catalog) => catalog.wantedErb(isWanted));
    for (const path of templates) this.warn(passedOver(path, place()));
    return templates.length > 0;
  }

  urlOf(path: string): string {
    return this.naming(path).url;
  }

  /** Where the asset at a logical path is on disk, if it is. */
  fileOf(path: string): string | undefined {
    return this.askCatalog((catalog) => catalog.filesOf(path)[0]);
  }

  /** Asks which files there are. The answer must be plain data. */
  askCatalog<Answer>(probe: (catalog: Catalog) => Answer): Answer {
    return this.trace.askPerEpoch((run) => probe(run.catalog));
  }

  /** Asks what may be published. The answer must be plain data. */
  askInventory<Answer>(probe: (sources: Inventory) => Answer): Answer {
    return this.trace.askPerEpoch((run) => probe(run.inventory));
  }

  /** Asks what imports name. The answer must be plain data. */
  askResolver<Answer>(probe: (resolver: Resolver) => Answer): Answer {
    return this.trace.askPerEpoch((run) => probe(run.inventory.resolver));
  }

  /** How the asset at a logical path is named and typed. */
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

  /** The same for a further file of `owner`, which is named after `path`. */
  chunkNaming(path: string, owner: string): Naming {
    const { settings, registry } = this.trace.run;
    const url = settings.base + settings.prefix +
      encodePath(registry.servedPath(path));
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

  /** Has the result depend on the files that a path or a glob matches. */
  trackFiles(pattern: string): void {
    const files = this.trace.ask(({ disk }) =>
      expandGlob(disk, pattern).join("\0")
    );
    files.split("\0").filter(Boolean).forEach((file) => this.trackFile(file));
  }

  /** Has the result depend on one file, and gives that if it can be read. */
  trackFile(file: string): Bytes | undefined {
    this.findings.filesRead.add(file);
    return this.trace.ask((run) => run.disk.files.readIfPresent(file));
  }

  report(error: AssetError): void {
    this.findings.errors.add(error);
    // The cure may lie outside all that is tracked: a permission, an install.
    this.trace.expire();
  }

  /** Records whatever a hook threw as an error at `place`. */
  reportThrown(thrown: unknown, place: Place = { path: this.path }): void {
    this.report(
      thrown instanceof AssetError ? thrown : new AssetError(
        messageOf(thrown),
        { ...place, fix: DELEGATE_FAILED, cause: thrown },
      ),
    );
  }

  explainMissing(path: string, place: Place, fix?: string): AssetError {
    return this.trace.run.catalog.explainMissing(path, place, fix);
  }

  explainUnresolved(resolution: Unresolved, place: Place): AssetError {
    const { path, reason, fix, place: config } = resolution;
    if (path !== undefined) return this.explainMissing(path, place, fix);
    return config
      ? new AssetSyntaxError(reason!, { ...config, fix: fix! })
      : new AssetNotFoundError(reason!, { ...place, fix: fix! });
  }

  warn(warning: AssetError): void {
    this.findings.warnings.add(warning);
  }

  build(path: string, place: () => Place): Promise<BuiltAsset | undefined> {
    return this.inTurn(async () => {
      const own = (this.find(path, path) ?? this.findUnregistered(path))?.path;
      if (own === undefined) this.report(this.explainMissing(path, place()));
      else if (this.isSurvey) this.publish(own);
      else return await this.embed(own, (run) => run.asset(own), place);
    });
  }

  /** Runs computations one by one, even if a hook asks for several at once. */
  inTurn<T>(compute: () => Promise<T>): Promise<T> {
    const result = this.#turn.then(compute);
    this.#turn = result.catch(() => {});
    return result;
  }

  reference(
    url: string,
    place: () => Place,
    options: ReferenceOptions = {},
  ): Promise<Reference | undefined> {
    return (this.#references ??= new References(this)).resolve(
      url,
      place,
      options,
    );
  }

  #kindOf(path: string): AssetKind {
    return kindOf(path, this.languageOf(path).contentType);
  }

  /** The output for `path` that `probe` asks for, which is then published. */
  protected async embed(
    path: string,
    probe: Probe<Run, Promise<BuiltAsset>>,
    place: () => Place,
  ): Promise<BuiltAsset | undefined> {
    try {
      const output = await this.trace.ask(probe);
      this.findings.embedded.add(output);
      for (const error of output.asset.errors) {
        const isOurs = error instanceof CircularReferenceError &&
          error.cycle.includes(this.path);
        if (isOurs) this.report(error);
      }
      return output;
    } catch (thrown) {
      if (!(thrown instanceof Cycle)) throw thrown;
      const around = [...new Set([this.path, path, ...thrown.subjects])];
      this.findings.linked.add(path);
      this.report(new CircularReferenceError([...around, this.path], place()));
      return undefined;
    }
  }
}
