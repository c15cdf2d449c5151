import { nextTurn } from "../../platform/timers.ts";
import { Entry } from "./entry.ts";
import { Trace } from "./trace.ts";

/** Names a computation, such as `["module", "/main.js"]`. */
export type Name = readonly [kind: string, subject: string, variant?: string];

/** Thrown when a computation turns out to need its own result. */
export class Cycle extends Error {
  /** The subjects of the computations around the cycle. */
  readonly subjects: readonly string[];

  constructor(subjects: readonly string[]) {
    super("A computation needs its own result");
    this.subjects = subjects;
  }
}

/** How long a run may keep requests and timers waiting. */
const TURN_MS = 20;

/**
 * Keeps results from run to run, and redoes one only if a question that it
 * asked now gets another answer. Computations nest but never run side by side,
 * so one that is asked for while in progress is in a cycle.
 */
export class Memo<Run> {
  /** By kind, then by the rest of the name. */
  readonly #entries = new Map<string, Map<string, Entry<Run>>>();
  /** The subjects of the computations in progress, by name, outermost first. */
  readonly #inProgress = new Map<string, string>();
  readonly #epochOf: (run: Run) => unknown;
  #runNumber = 0;
  #turnEndsAt = 0;

  /** An epoch is a stretch of runs for which `epochOf` gives the same value. */
  constructor(epochOf: (run: Run) => unknown) {
    this.#epochOf = epochOf;
  }

  /** The result of the computation `name`, which is redone if it is out of date. */
  get<T>(
    run: Run,
    name: Name,
    compute: (trace: Trace<Run>) => Promise<T>,
  ): Promise<T> {
    const entry = this.#findCurrent(run, name);
    if (entry) return entry.promise as Promise<T>;
    return this.#update(run, name, compute);
  }

  /** The result of `name`, if it is up to date and needs no waiting. */
  peek<T>(run: Run, name: Name): T | undefined {
    return this.#findCurrent(run, name)?.value as T | undefined;
  }

  /** Ends a run, and forgets the unused results whose subject no longer `exists`. */
  finishRun(exists: (subject: string) => boolean): void {
    for (const entries of this.#entries.values()) {
      for (const [key, { checkedIn }] of entries) {
        if (checkedIn < this.#runNumber && !exists(key)) entries.delete(key);
      }
    }
    this.finishPartialRun();
  }

  /** Ends a run that only asked for a few results, and so forgets none. */
  finishPartialRun(): void {
    this.#runNumber++;
  }

  #findCurrent(run: Run, name: Name): Entry<Run> | undefined {
    const entry = this.#entries.get(name[0])?.get(keyOf(name));
    if (!entry || entry.checkedIn === this.#runNumber) return entry;

    entry.enterEpoch(this.#epochOf(run), run);
    if (entry.isNested || !entry.isUnchanged(run)) return undefined;

    entry.checkedIn = this.#runNumber;
    return entry;
  }

  async #update<T>(
    run: Run,
    name: Name,
    compute: (trace: Trace<Run>) => Promise<T>,
  ): Promise<T> {
    const [kind, subject] = name;
    const key = keyOf(name);
    const fullName = `${kind} ${key}`;
    if (this.#inProgress.has(fullName)) throw this.#cycleFrom(fullName);

    this.#inProgress.set(fullName, subject);
    try {
      // Besides letting requests in, this unwinds the stack of a deep recursion.
      await this.#yieldIfDue();

      const entries = this.#entriesOf(kind);
      let entry = entries.get(key);
      if (!entry?.isNested || !await entry.isUnchangedDeeply(run)) {
        const trace = new Trace(run);
        const value = await compute(trace);
        entry = new Entry(value, trace, this.#epochOf(run));
        entries.set(key, entry);
      }
      entry.checkedIn = this.#runNumber;
      return entry.value as T;
    } finally {
      this.#inProgress.delete(fullName);
    }
  }

  #entriesOf(kind: string): Map<string, Entry<Run>> {
    if (!this.#entries.has(kind)) this.#entries.set(kind, new Map());
    return this.#entries.get(kind)!;
  }

  #cycleFrom(fullName: string): Cycle {
    const start = [...this.#inProgress.keys()].indexOf(fullName);
    return new Cycle([...this.#inProgress.values()].slice(start));
  }

  async #yieldIfDue(): Promise<void> {
    if (performance.now() < this.#turnEndsAt) return;
    await nextTurn();
    this.#turnEndsAt = performance.now() + TURN_MS;
  }
}

/** The key of a variant is no asset's path, so an unused one is soon forgotten. */
function keyOf(name: Name): string {
  return name[2] === undefined ? name[1] : `${name[1]}\0${name[2]}`;
}
