import { type AssetError, CircularReferenceError } from "../errors.ts";
import type { LinkContext, Scope } from "./contexts.ts";
import { Job } from "./job.ts";
import { Cycle } from "./memo.ts";
import { addFindings, type Output, type Unit } from "./run.ts";
import { unitIn } from "./unit.ts";

/** Work that draws on other files: linking one asset, or a group. */
export class LinkJob extends Job implements LinkContext {
  inspect(path: string, scope?: Scope): Promise<Unit> {
    const { trace } = this;
    const ask = trace.ask.bind(trace);
    return this.inTurn(() => unitIn(scope, { path, run: trace.run, ask }));
  }

  async load(path: string, scope?: Scope): Promise<Unit | AssetError[]> {
    try {
      const unit = await this.inspect(path, scope);
      addFindings(this.findings, unit.findings);
      return unit.findings.errors.size > 0 ? [...unit.findings.errors] : unit;
    } catch (thrown) {
      if (!(thrown instanceof Cycle)) throw thrown;
      const around = new Set(thrown.subjects).add(path);
      const error = new CircularReferenceError([...around, path], { path });
      this.report(error);
      return [error];
    }
  }

  join(path: string, paths: readonly string[]): Promise<Output | undefined> {
    return this.inTurn(() =>
      this.embed(path, (run) => run.joined(path, paths), () => ({ path }))
    );
  }
}
