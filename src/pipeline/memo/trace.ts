// Records what a computation asks of its run, so that a later run can ask again.

/**
 * Asks one question of a run. It is kept for as long as the result, so a common
 * one is a top-level function with an argument: a closure keeps its scope alive.
 */
export type Probe<Run, Answer, Argument = undefined> = (
  run: Run,
  argument: Argument,
) => Answer;

/** A probe, and the answer that it got. */
export interface Question<Run> {
  readonly probe: Probe<Run, unknown, never>;
  readonly argument: unknown;
  answer: unknown;
}

/** The questions of one computation, which are all that its result depends on. */
export class Trace<Run> {
  /** The run in which the computation takes place. */
  readonly run: Run;
  readonly questions: Question<Run>[] = [];
  readonly epochQuestions: Question<Run>[] = [];
  #isExpired = false;

  constructor(run: Run) {
    this.run = run;
  }

  /** Whether the result is only good for this run. */
  get isExpired(): boolean {
    return this.#isExpired;
  }

  /** Asks a question that every later run asks again, and compares by identity. */
  ask<Answer>(probe: Probe<Run, Answer>): Answer;
  ask<Answer, Argument>(
    probe: Probe<Run, Answer, Argument>,
    argument: Argument,
  ): Answer;
  ask(probe: Probe<Run, unknown, never>, argument?: unknown): unknown {
    const answer = probe(this.run, argument as never);
    this.questions.push({ probe, argument, answer });
    return answer;
  }

  /**
   * Asks a question that is only asked again in a new epoch. The answer must be
   * plain data, as it is compared by value.
   */
  askPerEpoch<Answer>(probe: Probe<Run, Answer>): Answer;
  askPerEpoch<Answer, Argument>(
    probe: Probe<Run, Answer, Argument>,
    argument: Argument,
  ): Answer;
  askPerEpoch(
    probe: Probe<Run, unknown, never>,
    argument?: unknown,
  ): unknown {
    const answer = probe(this.run, argument as never);
    this.epochQuestions.push({ probe, argument, answer });
    return answer;
  }

  /** Makes the next run redo the computation, even if no answer changes. */
  expire(): void {
    this.#isExpired = true;
  }
}

/** The answer that `run` gives to a recorded question. */
export function askAgain<Run>(question: Question<Run>, run: Run): unknown {
  return question.probe(run, question.argument as never);
}
