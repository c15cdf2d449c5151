import type { Awaitable } from "../../async.ts";
import { type AssetError, CircularReferenceError } from "../../errors.ts";
import type { BaseLinkContext, ScriptScope } from "../interface/mod.ts";
import { Cycle, type Probe } from "../memo/memo.ts";
import type { BuiltAsset, BuiltModule } from "../results.ts";
import type { Run } from "../run.ts";
import { serverModuleOf, suits, twinOf } from "../stages/2_compile/module.ts";
import { addFindings } from "./findings.ts";
import { Job } from "./job.ts";

/** Work that draws on other files: linking one asset, or a group. */
export class BaseLinkJob extends Job implements BaseLinkContext {
  inspect(path: string, scope?: ScriptScope): Awaitable<BuiltModule> {
    const isForServer = this.options.isServer &&
      this.languageOf(path).contentType === "text/javascript";
    if (isForServer) {
      return this.inTurn(() => this.ask((run) => serverModuleOf(path, run)));
    }

    const { run } = this.trace;
    const ready = run.readyModule(path);
    // After an edit nearly all are ready, and waiting for each would add up.
    if (ready && suits(ready, scope, run)) {
      this.ask((run) => run.module(path));
      return ready;
    }
    return this.inTurn(async () => {
      const unit = await this.ask((run) => run.module(path));
      return suits(unit, scope, run)
        ? unit
        : await this.ask((run) => twinOf(path, scope!, run));
    });
  }

  load(
    path: string,
    scope?: ScriptScope,
  ): Awaitable<BuiltModule | AssetError[]> {
    const unit = this.inspect(path, scope);
    if (!(unit instanceof Promise)) return this.include(unit);
    return unit.then((unit) => this.include(unit), (thrown) => {
      if (!(thrown instanceof Cycle)) throw thrown;
      const around = new Set(thrown.subjects).add(path);
      const error = new CircularReferenceError([...around, path], { path });
      this.report(error);
      return [error];
    });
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

  /** Asks for a unit, on which the result then depends. */
  protected ask(probe: Probe<Run, Promise<BuiltModule>>): Promise<BuiltModule> {
    return this.trace.ask(probe);
  }

  /** Makes `unit` a part of the result; gives its errors if it has any. */
  protected include(unit: BuiltModule): BuiltModule | AssetError[] {
    addFindings(this.findings, unit.findings);
    return unit.findings.errors.size > 0 ? [...unit.findings.errors] : unit;
  }
}
