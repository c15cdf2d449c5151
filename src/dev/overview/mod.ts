// The overview page, and the files that it loads.
import type { Pipeline, RunResult } from "../../pipeline/pipeline.ts";
import { type Page, writePage } from "./page.ts";
import { Reporter } from "./report.ts";
import { ICON } from "./style.ts";

/** Describes a build, with the sizes that it would have in production. */
export class Overview {
  readonly #reporter: Reporter;
  #turn: Promise<unknown> = Promise.resolve();
  #latest: Page | undefined;

  constructor(pipeline: Pipeline) {
    this.#reporter = new Reporter(pipeline);
  }

  /** The page about `build`, with the tag `client` in it. */
  async write(build: RunResult, client: string): Promise<string> {
    return (await this.#render(build, client)).html;
  }

  /** The file that the page loads by the relative URL `name`, if there is one. */
  async file(
    name: string,
    build: RunResult,
  ): Promise<{ text: string; type: string } | undefined> {
    if (name === "icon.svg") return { text: ICON, type: "image/svg+xml" };
    if (name !== "style.css") return undefined;

    // The page may have come from another thread, or from before a restart.
    const { css } = this.#latest ?? await this.#render(build, "");
    return { text: css, type: "text/css" };
  }

  async #render(build: RunResult, client: string): Promise<Page> {
    const report = this.#turn.then(() => this.#reporter.report(build));
    this.#turn = report.catch(() => {});
    return this.#latest = writePage(await report, client);
  }
}
