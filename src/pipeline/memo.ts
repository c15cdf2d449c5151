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
  isReusable: boolean;
}

interface Entry<Run> extends Recording<Run> {
  readonly subject: string;
  readonly value: unknown;
  checkedIn: number;
}

/**
 * Keeps results from run to run, and redoes one only if a question that it
 * asked now gets another answer. Computations nest but never run side by side,
 * so one that is asked for while under way is in a cycle.
 */
export class Memo<Run> {
  readonly #entries = new Map<string, Entry<Run>>();
  readonly #underWay = new Map<string, string>();
  #runs = 0;

  /** The result of the computation `kind` for `subject`. */
  async get<T>(
    run: Run,
    [kind, subject]: readonly [string, string],
    compute: (trace: Trace<Run>) => Promise<T>,
  ): Promise<T> {
    const key = `${kind} ${subject}`;
    let entry = this.#entries.get(key);
    if (entry?.checkedIn === this.#runs) return entry.value as T;
    if (this.#underWay.has(key)) {
      const start = [...this.#underWay.keys()].indexOf(key);
      throw new Cycle([...this.#underWay.values()].slice(start));
    }
    this.#underWay.set(key, subject);
    try {
      if (!await isCurrent(entry, run)) {
        const record = { probes: [], answers: [], isReusable: true };
        const value = await compute(new Trace(run, record));
        entry = { ...record, subject, value, checkedIn: this.#runs };
        this.#entries.set(key, entry);
      }
      entry!.checkedIn = this.#runs;
      return entry!.value as T;
    } finally {
      this.#underWay.delete(key);
    }
  }

  /** Ends a run, forgetting the results whose subject no longer `exists`. */
  finishRun(exists: (subject: string) => boolean): void {
    for (const [key, { subject, checkedIn }] of this.#entries) {
      if (checkedIn < this.#runs && !exists(subject)) this.#entries.delete(key);
    }
    this.#runs++;
  }
}

/** Awaited first, lets an async function recurse to any depth. */
export function unwindStack(): Promise<void> {
  return Promise.resolve();
}

async function isCurrent<Run>(
  entry: Entry<Run> | undefined,
  run: Run,
): Promise<boolean> {
  if (!entry?.isReusable) return false;
  await unwindStack();
  try {
    for (const [index, probe] of entry.probes.entries()) {
      const before = entry.answers[index];
      const isSame = before instanceof Promise
        ? await probe(run) === await before
        : probe(run) === before;
      if (!isSame) return false;
    }
    return true;
  } catch {
    // Computing afresh meets the same problem, and can say where it is.
    return false;
  }
}
