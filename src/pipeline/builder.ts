import { type AssetError, ProcessingError } from "../errors.ts";
import { logErrors, logWarnings } from "../log.ts";
import type { Settings } from "../settings.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import type { Pipeline, RunResult } from "./pipeline.ts";
import { publish } from "./stages/6_publish/publish.ts";

/** What a builder calls around each run. */
export interface RunListeners {
  /** Awaited before a run, if it is known which files and folders have changed. */
  onEdits(changed: ReadonlySet<string>): Promise<void> | undefined;
  /** Called with the snapshot of each run. */
  onSnapshot(snapshot: Snapshot): void;
}

/** Decides when the pipeline runs, publishes the result, and logs its problems. */
export class Builder {
  readonly pipeline: Pipeline;
  /** The result of the latest run. */
  result: RunResult | undefined;
  readonly #settings: Settings;
  readonly #listeners: RunListeners;
  #running: Promise<void> | undefined;
  #endedAt = -Infinity;
  #isStale = true;
  /** All that may have changed since the last run began, if that is known. */
  #changed: Set<string> | undefined;
  /** Whether a caller of the run in progress will show its errors. */
  #willThrow = false;
  #loggedMessages: ReadonlySet<string> = new Set();

  constructor(pipeline: Pipeline, settings: Settings, listeners: RunListeners) {
    this.pipeline = pipeline;
    this.#settings = settings;
    this.#listeners = listeners;
  }

  /**
   * Runs, or joins the run in progress; `false` if the last one ended too
   * recently. `willThrow` says that the caller will show the errors.
   */
  async process({ willThrow = false } = {}): Promise<boolean> {
    const elapsed = performance.now() - this.#endedAt;
    const isDue = this.#isStale || elapsed >= this.#settings.minProcessInterval;
    if (!this.#running && !isDue) return false;

    this.#willThrow ||= willThrow;
    this.#running ??= this.#runUntilCurrent();
    await this.#running;
    return true;
  }

  /** Whether a run is in progress or due. */
  get isBusy(): boolean {
    return this.#running !== undefined || this.#isStale;
  }

  /** Settles once no run is in progress or due. */
  async idle(): Promise<void> {
    if (this.isBusy) await this.process();
  }

  /**
   * Makes a run due, even if one is in progress. With `changed`, it only has to
   * look at those files and folders again.
   */
  invalidate(changed?: ReadonlySet<string>): void {
    const earlier = this.#isStale ? this.#changed : new Set<string>();
    this.#changed = changed && earlier && new Set([...earlier, ...changed]);
    this.#isStale = true;
  }

  async #runUntilCurrent(): Promise<void> {
    let willThrow: boolean;
    try {
      do {
        const changed = this.#isStale ? this.#changed : undefined;
        this.#isStale = false;
        if (changed) await this.#listeners.onEdits(changed);

        this.result = await this.pipeline.run(changed);
        this.#listeners.onSnapshot(publish(this.result, this.#settings));
      } while (this.#isStale);
      this.#endedAt = performance.now();
    } finally {
      willThrow = this.#willThrow;
      this.#willThrow = false;
      this.#running = undefined;
    }

    const { errors, warnings } = this.result;
    const { onError } = this.#settings;
    this.#log(warnings, onError || willThrow ? [] : errors);
    if (errors.length > 0) onError?.(new ProcessingError(errors));
  }

  /** A problem is logged when it appears, not for every run that it lasts. */
  #log(warnings: readonly AssetError[], errors: readonly AssetError[]): void {
    const isNew = ({ message }: AssetError): boolean =>
      !this.#loggedMessages.has(message);
    logWarnings(warnings.filter(isNew));
    logErrors(errors.filter(isNew));

    const messages = [...warnings, ...errors].map(({ message }) => message);
    this.#loggedMessages = new Set(messages);
  }
}
