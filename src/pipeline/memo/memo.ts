import { nextTurn } from "../../platform/timers.ts";

/** Asks one question of a run; answers are compared by identity. */
export type Probe<Run, Answer> = (run: Run) => Answer;

/** What one computation asked of its run, and what it was told. */
export class Trace<Run> {
  /** The run in which the computation takes place. */
  readonly run: Run;
  readonly #record: Recording<Run>;

  constructor(run: Run, record: Recording<Run>) {
    this.run = run;
    this.#record = record;
  }

  /** Asks a question whose answer the result will depend on. */
  ask<Answer>(probe: Probe<Run, Answer>): Answer {
    const answer = probe(this.run);
    this.#record.probes.push(probe);
    this.#record.answers.push(answer);
    return answer;
  }

  /**
   * As `ask`, for a question whose answer only changes with the run's epoch.
   * The answer is plain data, and is compared by value.
   */
  askPerEpoch<Answer>(probe: Probe<Run, Answer>): Answer {
    const answer = probe(this.run);
    this.#record.ofEpoch.push([probe, answer]);
    return answer;
  }

  /** Has the computation done again in the next run, whatever changes. */
  expire(): void {
    this.#record.isReusable = false;
  }
}

/** Thrown when a computation turns out to need its own result. */
export class Cycle extends Error {
  /** The subjects of the computations around the cycle. */
  readonly subjects: readonly string[];

  constructor(subjects: readonly string[]) {
    super("A computation needs its own result");
    this.subjects = subjects;
  }
}

interface Recording<Run> {
  readonly probes: Probe<Run, unknown>[];
  readonly answers: unknown[];
  readonly ofEpoch: [Probe<Run, unknown>, unknown][];
  isReusable: boolean;
}

interface Entry<Run> extends Recording<Run> {
  readonly value: unknown;
  /** Settled. The same promise stands for the same result. */
  readonly result: Promise<unknown>;
  /** Whether it asked for the result of another computation. */
  readonly isNested: boolean;
  checkedIn: number;
  epoch: unknown;
}

/** A computation: its kind, its subject, and what else sets it apart. */
export type Name = readonly [kind: string, subject: string, variant?: string];

/** How long a run may keep requests and timers waiting. */
const TURN_MS = 20;

/**
 * Keeps results from run to run, and redoes one only if a question that it
 * asked now gets another answer. Computations nest but never run side by side,
 * so one that is asked for while under way is in a cycle.
 */
export class Memo<Run> {
  /** By kind, then by subject. */
  readonly #entries = new Map<string, Map<string, Entry<Run>>>();
  readonly #underWay = new Map<string, string>();
  #runs = 0;
  #turnEndsAt = 0;
  readonly #epochOf: Probe<Run, unknown>;

  /** While `epochOf` gives the same, what was asked of it is not asked again. */
  constructor(epochOf: Probe<Run, unknown>) {
    this.#epochOf = epochOf;
  }

  /** The result of the computation `name`. */
  get<T>(
    run: Run,
    name: Name,
    compute: (trace: Trace<Run>) => Promise<T>,
  ): Promise<T> {
    const entry = this.#current(run, name);
    return entry
      ? entry.result as Promise<T>
      : this.#update(run, name, compute);
  }

  /** The same, if it is known to be up to date without computing anything. */
  peek<T>(run: Run, name: Name): T | undefined {
    return this.#current(run, name)?.value as T | undefined;
  }

  /** Ends a run, forgetting the results whose subject no longer `exists`. */
  finishRun(exists: (subject: string) => boolean): void {
    for (const entries of this.#entries.values()) {
      for (const [subject, { checkedIn }] of entries) {
        if (checkedIn < this.#runs && !exists(subject)) entries.delete(subject);
      }
    }
    this.nextRun();
  }

  /** Ends a run that asked for little, forgetting nothing. */
  nextRun(): void {
    this.#runs++;
  }

  #current(run: Run, name: Name): Entry<Run> | undefined {
    const entry = this.#entries.get(name[0])?.get(keyOf(name));
    if (!entry || entry.checkedIn === this.#runs) return entry;

    const epoch = this.#epochOf(run);
    if (entry.epoch !== epoch) {
      entry.isReusable &&= entry.ofEpoch.every(([probe, answer]) =>
        isSameData(probe(run), answer)
      );
      entry.epoch = epoch;
    }
    if (entry.isNested || firstDifference(entry, run, 0)) return undefined;
    entry.checkedIn = this.#runs;
    return entry;
  }

  async #update<T>(
    run: Run,
    name: Name,
    compute: (trace: Trace<Run>) => Promise<T>,
  ): Promise<T> {
    const [kind, subject] = name;
    const key = `${kind} ${keyOf(name)}`;
    if (this.#underWay.has(key)) {
      const start = [...this.#underWay.keys()].indexOf(key);
      throw new Cycle([...this.#underWay.values()].slice(start));
    }
    if (!this.#entries.has(kind)) this.#entries.set(kind, new Map());
    const entries = this.#entries.get(kind)!;
    this.#underWay.set(key, subject);
    try {
      await this.#takeTurns();
      let entry = entries.get(keyOf(name));
      if (!entry?.isNested || !await isCurrent(entry, run)) {
        const record = {
          probes: [],
          answers: [],
          ofEpoch: [],
          isReusable: true,
        };
        const value = await compute(new Trace(run, record));
        const isNested = record.answers.some((a: unknown) =>
          a instanceof Promise
        );
        entries.set(
          keyOf(name),
          entry = {
            ...record,
            value,
            result: Promise.resolve(value),
            isNested,
            checkedIn: 0,
            epoch: this.#epochOf(run),
          },
        );
      }
      entry.checkedIn = this.#runs;
      return await entry.result as T;
    } finally {
      this.#underWay.delete(key);
    }
  }

  async #takeTurns(): Promise<void> {
    if (performance.now() < this.#turnEndsAt) return;
    await nextTurn();
    this.#turnEndsAt = performance.now() + TURN_MS;
  }
}

/** No asset has the key of a variant, so an unused one is soon forgotten. */
function keyOf([, subject, variant]: Name): string {
  return variant === undefined ? subject : `${subject}\0${variant}`;
}

function isSameData(a: unknown, b: unknown): boolean {
  return a === b ||
    typeof a === "object" && JSON.stringify(a) === JSON.stringify(b);
}

async function isCurrent<Run>(entry: Entry<Run>, run: Run): Promise<boolean> {
  for (let from = 0;;) {
    const difference = firstDifference(entry, run, from);
    if (!difference) return true;
    const { index, answer } = difference;
    if (!(answer instanceof Promise)) return false;
    // Two promises may still give one result.
    const [now, before] = await Promise.allSettled([
      answer,
      entry.answers[index],
    ]);
    if (!("value" in now && "value" in before && now.value === before.value)) {
      return false;
    }
    entry.answers[index] = answer;
    from = index + 1;
  }
}

function firstDifference<Run>(
  { probes, answers, isReusable }: Entry<Run>,
  run: Run,
  from: number,
): { index: number; answer?: unknown } | undefined {
  if (!isReusable) return { index: 0 };
  for (let index = from; index < probes.length; index++) {
    try {
      const answer = probes[index]!(run);
      if (answer !== answers[index]) return { index, answer };
    } catch {
      // Computing afresh meets the same problem, and can say where it is.
      return { index };
    }
  }
  return undefined;
}
