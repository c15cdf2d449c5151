import {
  AssetError,
  CircularReferenceError,
  messageOf,
  type Place,
} from "../errors.ts";
import type { BuildOptions } from "../options.ts";
import { join } from "../platform/files.ts";
import type { Catalog } from "../sources/catalog.ts";
import { expandGlob } from "../sources/glob.ts";
import { globMatcher } from "../sources/patterns.ts";
import type { Package } from "../sources/packages.ts";
import {
  alphabetically,
  decodePath,
  encodePath,
  packageOf,
} from "../sources/paths.ts";
import type { Naming } from "./body.ts";
import { type AssetKind, kindOf } from "./content_type.ts";
import type { BuildContext, Reference, ReferenceOptions } from "./contexts.ts";
import { Cycle, type Trace } from "./memo.ts";
import { References } from "./references.ts";
import type { Findings, Output, Run } from "./run.ts";

/** The work on one asset: answers its questions, and keeps its findings. */
export class Job implements BuildContext {
  readonly path: string;
  readonly options: BuildOptions;
  readonly trace: Trace<Run>;
  readonly findings: Findings;
  #references: References | undefined;
  #lastFound: AssetKind | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(path: string, trace: Trace<Run>, findings: Findings) {
    this.path = path;
    this.options = trace.run.settings.build;
    this.trace = trace;
    this.findings = findings;
  }

  find(path: string, from: string = this.path): AssetKind | undefined {
    const name = packageOf(path);
    if (name !== undefined && name !== packageOf(from)) return undefined;
    // Existing sites often spell out their prefix in URLs.
    const prefix = decodePath(this.trace.run.settings.prefix);
    const isPrefixed = prefix !== "" && path.startsWith(`${prefix}/`);
    // An import is looked up once to resolve it, and again to record it.
    if (path === this.#lastFound?.path) return this.#lastFound;
    const own = this.askAbout(path, (catalog) => catalog.resolve(path));
    if (own !== undefined) return this.#lastFound = this.#kindOf(own);
    return isPrefixed ? this.find(path.slice(prefix.length)) : undefined;
  }

  glob(pattern: string): AssetKind[] {
    const matcher = globMatcher(pattern);
    const paths = this.trace.askOfEpoch(({ catalog, registry }) =>
      catalog.paths().filter((path) =>
        (matcher.test(path) || matcher.test(registry.servedPath(path))) &&
        !registry.isPartial(path)
      ).sort(alphabetically).join("\0")
    );
    return paths.split("\0").filter(Boolean).map((path) => this.#kindOf(path));
  }

  findPackage(name: string, from: string): Package | undefined {
    // As JSON, since answers are compared by identity.
    const found = this.trace.ask(({ catalog }) =>
      JSON.stringify(catalog.packages.find(name, catalog.filesOf(from)[0]))
    );
    if (found === undefined) return undefined;
    const parsed: Package = JSON.parse(found);
    // So that it is watched, through any link.
    this.trackFile(join(parsed.home, "node_modules", name, "package.json"));
    return parsed;
  }

  urlOf(path: string): string {
    return this.naming(path).url;
  }

  /** Asks the catalog about `path`. It lists the load paths, but no package. */
  askAbout<Answer>(path: string, probe: (catalog: Catalog) => Answer): Answer {
    const ask = (run: Run): Answer => probe(run.catalog);
    return packageOf(path) ? this.trace.ask(ask) : this.trace.askOfEpoch(ask);
  }

  /** How the asset at a logical path is named and typed. */
  naming(path: string): Naming {
    const { settings, registry } = this.trace.run;
    const served = registry.servedPath(path);
    const isPristine = settings.isPristine(path) || settings.isPristine(served);
    return {
      url: (isPristine ? "" : settings.prefix) + encodePath(served),
      contentType: registry.languageOf(path)?.contentType ?? "",
      isPristine,
    };
  }

  /** The same for a further file of `owner`, which is named after `path`. */
  chunkNaming(path: string, owner: string): Naming {
    const { settings, registry } = this.trace.run;
    const url = settings.prefix + encodePath(registry.servedPath(path));
    return { url, contentType: this.naming(owner).contentType };
  }

  publish(path: string): string {
    this.findings.linked.add(path);
    return this.urlOf(path);
  }

  /** Has the result depend on the files that a path or a glob matches. */
  trackFiles(pattern: string): void {
    const files = this.trace.ask(({ disk }) =>
      expandGlob(disk, pattern).join("\0")
    );
    files.split("\0").filter(Boolean).forEach((file) => this.trackFile(file));
  }

  /** Has the result depend on one file. */
  trackFile(file: string): void {
    this.findings.inputs.add(file);
    this.trace.ask((run) => run.disk.files.readIfPresent(file));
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
        { ...place, fix: "Correct the file, or its delegate", cause: thrown },
      ),
    );
  }

  explainMissing(path: string, place: Place, fix?: string): AssetError {
    return this.trace.run.catalog.explainMissing(path, place, fix);
  }

  warn(warning: AssetError): void {
    this.findings.warnings.add(warning);
  }

  build(path: string, place: () => Place): Promise<Output | undefined> {
    return this.inTurn(() => this.#build(path, place));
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
    return kindOf(path, this.trace.run.registry.languageOf(path)!.contentType);
  }

  async #build(name: string, place: () => Place): Promise<Output | undefined> {
    const path = this.find(name, name)?.path;
    if (path === undefined) {
      this.report(this.explainMissing(name, place()));
      return undefined;
    }
    try {
      const output = await this.trace.ask((run) => run.output(path));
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
