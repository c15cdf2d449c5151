// One remembered result, and the check of whether it is still up to date.
import { askAgain, type Question, type Trace } from "./trace.ts";

/** The result of a computation, with the questions that it depends on. */
export class Entry<Run> {
  readonly value: unknown;
  /** Whether it used other computations, so that checking it may have to wait. */
  readonly isNested: boolean;
  /** The number of the latest run that found it up to date. */
  checkedIn = 0;
  readonly #questions: readonly Question<Run>[];
  readonly #epochQuestions: readonly Question<Run>[];
  #epoch: unknown;
  #isExpired: boolean;
  #promise: Promise<unknown> | undefined;

  constructor(value: unknown, trace: Trace<Run>, epoch: unknown) {
    this.value = value;
    this.isNested = trace.questions.some((q) => q.answer instanceof Promise);
    // A copy has no spare capacity, which over thousands of files is megabytes.
    this.#questions = trace.questions.slice();
    this.#epochQuestions = trace.epochQuestions.slice();
    this.#epoch = epoch;
    this.#isExpired = trace.isExpired;
  }

  /** `value`, settled. Whoever gets the same promise again has the same result. */
  get promise(): Promise<unknown> {
    return this.#promise ??= Promise.resolve(this.value);
  }

  /** In a new epoch, asks the epoch's questions again; a new answer expires it. */
  enterEpoch(epoch: unknown, run: Run): void {
    if (epoch === this.#epoch) return;
    this.#isExpired ||= this.#epochQuestions.some((question) =>
      !isSameData(askAgain(question, run), question.answer)
    );
    this.#epoch = epoch;
  }

  /** Whether every answer is as it was. Only for an entry that is not nested. */
  isUnchanged(run: Run): boolean {
    return !this.#isExpired && !this.#findChange(run, 0);
  }

  /** Whether every answer is as it was, once the computations it used are redone. */
  async isUnchangedDeeply(run: Run): Promise<boolean> {
    if (this.#isExpired) return false;

    let change = this.#findChange(run, 0);
    while (change) {
      const { index, answer } = change;
      const question = this.#questions[index]!;
      if (!await settleAlike(answer, question.answer)) return false;

      question.answer = answer;
      change = this.#findChange(run, index + 1);
    }
    return true;
  }

  /** The first question from the index `start` on that gets another answer. */
  #findChange(
    run: Run,
    start: number,
  ): { index: number; answer?: unknown } | undefined {
    const questions = this.#questions;
    for (let index = start; index < questions.length; index++) {
      const question = questions[index]!;
      try {
        const answer = askAgain(question, run);
        if (answer !== question.answer) return { index, answer };
      } catch {
        // Recomputing hits the same error, and can say where it is.
        return { index };
      }
    }
    return undefined;
  }
}

function isSameData(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  return typeof a === "object" && JSON.stringify(a) === JSON.stringify(b);
}

/** Whether a new promise gives the same value as an earlier one. */
async function settleAlike(now: unknown, before: unknown): Promise<boolean> {
  if (!(now instanceof Promise)) return false;
  const [a, b] = await Promise.allSettled([now, before]);
  return a.status === "fulfilled" && b.status === "fulfilled" &&
    a.value === b.value;
}
