// The overview page, and the files that it loads.
import type { Pipeline, RunResult } from "../../pipeline/pipeline.ts";
import { type Page, writePage } from "./page.ts";
import { Reporter } from "./report.ts";
import { ICON } from "./style.ts";

/**
 * The overview page, which shows the sizes that assets would have in
 * production.
 */
export class Overview {
  readonly #reporter: Reporter;
  /** Reports are made one at a time. */
  #queue: Promise<unknown> = Promise.resolve();
  #latest: Page | undefined;

  constructor(pipeline: Pipeline) {
    this.#reporter = new Reporter(pipeline);
  }

  /** The HTML of the page for `result`, with `clientTag` in it. */
  async write(result: RunResult, clientTag: string): Promise<string> {
    return (await this.#render(result, clientTag)).html;
  }

  /** The file that the page loads by the relative URL `name`, if there is one. */
  async file(
    name: string,
    result: RunResult,
  ): Promise<{ text: string; type: string } | undefined> {
    if (name === "icon.svg") return { text: ICON, type: "image/svg+xml" };
    if (name !== "style.css") return undefined;

    // The page may have come from another thread, or from before a restart.
    const { css } = this.#latest ?? await this.#render(result, "");
    return { text: css, type: "text/css" };
  }

  async #render(result: RunResult, clientTag: string): Promise<Page> {
    const report = this.#queue.then(() => this.#reporter.report(result));
    this.#queue = report.catch(() => {});
    this.#latest = writePage(await report, clientTag);
    return this.#latest;
  }
}
