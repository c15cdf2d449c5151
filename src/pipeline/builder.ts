import { type AssetError, ProcessingError } from "../errors.ts";
import { logErrors, logWarnings } from "../log.ts";
import type { Settings } from "../settings.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import type { Pipeline, RunResult } from "./pipeline.ts";
import { publish } from "./stages/6_publish/publish.ts";

/** What a builder calls around each run. */
export interface RunListeners {
  /** Awaited before a run for which all that may have changed is known. */
  onEdits(suspects: ReadonlySet<string>): Promise<void> | undefined;
  onSnapshot(snapshot: Snapshot): void;
}

/** Decides when the pipeline runs, and tells of what each run finds. */
export class Builder {
  /** The result of the latest run. */
  result: RunResult | undefined;
  readonly pipeline: Pipeline;
  readonly #settings: Settings;
  readonly #listeners: RunListeners;
  #running: Promise<void> | undefined;
  #isSilenced = false;
  #endedAt = -Infinity;
  #isStale = true;
  /** All that may have changed since the last run began, if that is known. */
  #suspects: Set<string> | undefined;
  #logged: ReadonlySet<string> = new Set();

  constructor(
    pipeline: Pipeline,
    settings: Settings,
    listeners: RunListeners,
  ) {
    this.pipeline = pipeline;
    this.#settings = settings;
    this.#listeners = listeners;
  }

  /**
   * Runs, or joins the run under way; `false` if the last one ended too
   * recently. `willThrow` says that the caller will show the errors.
   */
  async process({ willThrow = false } = {}): Promise<boolean> {
    const elapsed = performance.now() - this.#endedAt;
    const isDue = this.#isStale || elapsed >= this.#settings.minProcessInterval;
    if (!this.#running && !isDue) return false;
    this.#isSilenced ||= willThrow;
    await (this.#running ??= this.#run());
    return true;
  }

  /** Whether a run is under way or due. */
  get isBusy(): boolean {
    return this.#running !== undefined || this.#isStale;
  }

  /** Settles once no run is under way or due. */
  async idle(): Promise<void> {
    if (this.isBusy) await this.process();
  }

  /**
   * Says that no run so far will do; one under way is followed by another.
   * `changed` names the only files and folders that it must look at again.
   */
  invalidate(changed?: ReadonlySet<string>): void {
    const known = this.#isStale ? this.#suspects : new Set<string>();
    this.#suspects = changed && known && new Set([...known, ...changed]);
    this.#isStale = true;
  }

  async #run(): Promise<void> {
    let snapshot: Snapshot;
    let willThrow: boolean;
    try {
      do {
        const suspects = this.#isStale ? this.#suspects : undefined;
        this.#isStale = false;
        if (suspects) await this.#listeners.onEdits(suspects);
        this.result = await this.pipeline.run(suspects);
        snapshot = publish(this.result, this.#settings);
        this.#listeners.onSnapshot(snapshot);
      } while (this.#isStale);
      this.#endedAt = performance.now();
    } finally {
      willThrow = this.#isSilenced;
      this.#isSilenced = false;
      this.#running = undefined;
    }
    const { errors, warnings } = snapshot.contents;
    const { onError } = this.#settings;
    this.#log(warnings, onError || willThrow ? [] : errors);
    if (errors.length > 0) onError?.(new ProcessingError(errors));
  }

  /** A problem is logged when it appears, not for every run that it lasts. */
  #log(warnings: readonly AssetError[], errors: readonly AssetError[]): void {
    const isNew = ({ message }: AssetError) => !this.#logged.has(message);
    logWarnings(warnings.filter(isNew));
    logErrors(errors.filter(isNew));
    this.#logged = new Set([...warnings, ...errors].map((e) => e.message));
  }
}
