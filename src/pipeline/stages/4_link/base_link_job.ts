import type { Awaitable } from "../../../async.ts";
import { type AssetError, CircularReferenceError } from "../../../errors.ts";
import type { BaseLinkContext, ScriptScope } from "../../interface/mod.ts";
import { addFindings } from "../../jobs/findings.ts";
import { GraphJob } from "../../jobs/graph_job.ts";
import { Cycle } from "../../memo/memo.ts";
import type { BuiltAsset, BuiltModule } from "../../results.ts";

/** What linking one asset and linking a group have in common. */
export class BaseLinkJob extends GraphJob implements BaseLinkContext {
  load(
    path: string,
    scope?: ScriptScope,
  ): Awaitable<BuiltModule | AssetError[]> {
    const module = this.inspect(path, scope);
    if (!(module instanceof Promise)) return this.include(module);
    return module.then(
      (built) => this.include(built),
      (thrown) => this.#reportCycle(path, thrown),
    );
  }

  async isUntouched(path: string): Promise<boolean> {
    const isDerived = this.askCatalog((catalog) => catalog.isDerived(path));
    if (isDerived || this.languageOf(path).transforms) return false;
    return !await this.trace.run.plugins?.changes(this, path);
  }

  join(
    path: string,
    paths: readonly string[],
  ): Promise<BuiltAsset | undefined> {
    return this.inTurn(() =>
      this.embed(path, (run) => run.joinedAsset(path, paths), () => ({ path }))
    );
  }

  library(library: string, version: string): Promise<unknown> {
    return this.trace.run.libraries.load({ library, version }, this.path);
  }

  /** Makes `module` a part of the result; returns its errors if it has any. */
  protected include(module: BuiltModule): BuiltModule | AssetError[] {
    const { findings } = module;
    addFindings(this.findings, findings);
    return findings.errors.size > 0 ? [...findings.errors] : module;
  }

  #reportCycle(path: string, thrown: unknown): AssetError[] {
    if (!(thrown instanceof Cycle)) throw thrown;
    const cycle = new Set(thrown.subjects).add(path);
    const error = new CircularReferenceError([...cycle, path], { path });
    this.report(error);
    return [error];
  }
}
