import type { Awaitable } from "../../async.ts";
import type { GraphContext, ScriptScope } from "../interface/mod.ts";
import type { Probe } from "../memo/trace.ts";
import type { BuiltModule } from "../results.ts";
import type { Run } from "../run.ts";
import {
  otherScopeModuleAt,
  serverModuleAt,
  suitsScope,
} from "../stages/2_compile/variants.ts";
import { Job } from "./job.ts";
import { moduleAt } from "./probes.ts";

/** A job that looks at other modules than its own: planning or linking. */
export class GraphJob extends Job implements GraphContext {
  inspect(path: string, scope?: ScriptScope): Awaitable<BuiltModule> {
    const isForServer = this.options.isServer &&
      this.languageOf(path).contentType === "text/javascript";
    if (isForServer) {
      return this.inTurn(() => this.askForModule(serverModuleAt, path));
    }

    // After an edit nearly all are ready, and an `await` for each would add up.
    const { run } = this.trace;
    const ready = run.readyModule(path);
    if (ready && suitsScope(ready, scope, run)) {
      this.askForModule(moduleAt, path);
      return ready;
    }

    return this.inTurn(async () => {
      const module = await this.askForModule(moduleAt, path);
      if (suitsScope(module, scope, run)) return module;
      return await this.askForModule(otherScopeModuleAt, path);
    });
  }

  /** Asks for the module at `path`, on which the result then depends. */
  protected askForModule(
    probe: ModuleProbe,
    path: string,
  ): Promise<BuiltModule> {
    return this.trace.ask(probe, path);
  }
}

/** Asks a run for one variant of the module at a logical path. */
export type ModuleProbe = Probe<Run, Promise<BuiltModule>, string>;
