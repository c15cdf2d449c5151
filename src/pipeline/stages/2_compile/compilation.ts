import type { Code } from "../../../text/code.ts";
import type { Step } from "../../interface/mod.ts";
import type { Job } from "../../jobs/job.ts";
import type { Language } from "../../registry/language.ts";
import { runStep } from "../../steps/run_step.ts";
import { stepsOfHosts } from "../1_read/sections.ts";
import { applyRules, hasRules } from "./rules.ts";
import { ScanJob } from "./scan_job.ts";

/** One file's text on its way through the hooks, and what they leave beside it. */
export class Compilation {
  /** The text after the latest hook. */
  code: Code;
  /** What the last `scan` hook returned. */
  facts: unknown;
  readonly imports: string[] = [];
  readonly absorbed: string[] = [];
  readonly sections: Record<string, Code> = {};
  /** The scratch object that the hooks share. */
  readonly data: object = {};
  readonly #job: Job;
  readonly #file: string;
  readonly #written: Code;

  constructor(job: Job, file: string, source: Code) {
    this.code = source;
    this.#job = job;
    this.#file = file;
    this.#written = source;
  }

  /** Runs the hooks of `language`, then those of the language that it compiles to. */
  async run(
    language: Language,
    { onlyCompiles }: { onlyCompiles: boolean },
  ): Promise<void> {
    const job = this.#job;
    const { scan, compile, transforms = [], next } = language;

    if (hasRules(language)) {
      await this.#scan((scanJob) => applyRules(scanJob, language, this.data));
    }
    // A scanner reads its own language, so here it must come before `compile`.
    if (scan && next) await this.#scan(scan);

    if (compile) {
      if (job.findings.errors.size > 0) return;
      await this.#step(compile, { isCached: true });
    }
    if (onlyCompiles && !next) return;
    for (const step of transforms) await this.#step(step);

    if (next) {
      // Plugins expect JavaScript or CSS, which the last `compile` step gives.
      const { plugins } = job.trace.run;
      if (plugins && !next.next) {
        this.code = await plugins.transformCompiled(job, this.code);
      }
      return await this.run(next, { onlyCompiles });
    }

    for (const step of stepsOfHosts(job)) await this.#step(step);
    if (scan) this.facts = await this.#scan(scan);
  }

  async #scan(hook: (context: ScanJob) => unknown): Promise<unknown> {
    const { code, imports } = this;
    const scanJob = new ScanJob(this.#job, {
      code,
      written: this.#written,
      imports,
    });
    const facts = await hook(scanJob);
    this.code = scanJob.finish();
    return facts;
  }

  async #step(step: Step<unknown>, { isCached = false } = {}): Promise<void> {
    const { code, data } = this;
    const input = { code, data, file: this.#file, isCached };
    const result = await runStep(this.#job, step, input);

    this.code = result.code;
    this.absorbed.push(...result.absorbed);
    Object.assign(this.sections, result.sections);
  }
}
