// Evaluate() of the ECMAScript specification, for modules that are generators.

/** A linked module, with the state that evaluating it keeps. */
export interface Evaluable {
  /** Resuming it runs the module's code. */
  body: Generator | AsyncGenerator;
  requests: Evaluable[];
  isAsync?: boolean | undefined;
  /**
   * The specification's [[DFSIndex]] and [[DFSAncestorIndex]], which find
   * cycles.
   */
  index?: number;
  low?: number;
  /**
   * [[CycleRoot]]: the first module of its cycle. Set once the search leaves
   * that.
   */
  root?: Evaluable;
  /**
   * [[AsyncEvaluationOrder]]: its rank among the modules that wait. 0 once it
   * ends.
   */
  order?: number;
  /** [[PendingAsyncDependencies]]: how many of its `requests` it waits for. */
  pending?: number;
  /** [[AsyncParentModules]]: the modules that wait for it. */
  parents?: Evaluable[];
  failure?: { error: unknown };
  promise?: Promise<void>;
  resolve?: () => void;
  reject?: (error: unknown) => void;
}

/** The counter that `order` comes from. Bundles that share modules share one. */
export interface Turns {
  asyncCount: number;
}

/** Runs `entry` and its imports, synchronously up to any top-level `await`. */
export function evaluate(entry: Evaluable, turns: Turns): Promise<void> {
  const root = entry.root ?? entry;
  return root.promise ??= new Promise((resolve, reject) => {
    evaluateInOrder(root, turns);
    if (root.order) Object.assign(root, { resolve, reject });
    else resolve();
  });
}

/**
 * InnerModuleEvaluation(), on generators so that no import chain overflows the
 * stack.
 */
function evaluateInOrder(root: Evaluable, turns: Turns): void {
  const stack: Evaluable[] = [];
  let count = 0;

  function* visit(module: Evaluable): Generator<Evaluable> {
    if (module.failure) throw module.failure.error;
    if (module.index) return;
    module.index = module.low = ++count;
    module.pending = 0;
    module.parents = [];
    stack.push(module);

    for (const request of module.requests) {
      yield request;
      const other = request.root ?? request;
      if (!request.root) module.low = Math.min(module.low, request.low!);
      else if (other.failure) throw other.failure.error;
      if (!other.order) continue;
      module.pending++;
      other.parents!.push(module);
    }

    if (module.pending || module.isAsync) {
      module.order = ++turns.asyncCount;
      if (!module.pending) startAsync(module);
    } else module.body.next();
    while (module.low === module.index && !module.root) {
      stack.pop()!.root = module;
    }
  }

  try {
    const calls = [visit(root)];
    while (calls.length > 0) {
      const { done, value } = calls[calls.length - 1]!.next();
      if (done) calls.pop();
      else calls.push(visit(value));
    }
  } catch (error) {
    for (const module of stack) {
      module.failure = { error };
      module.root = module;
    }
    throw error;
  }
}

function startAsync(module: Evaluable): void {
  (module.body as AsyncGenerator).next().then(
    () => module.failure || resumeParents(module),
    (error) => failAsync(module, error),
  );
}

function resumeParents(module: Evaluable): void {
  finishAsync(module);
  const ready: Evaluable[] = [];
  const stack = [module];
  while (stack.length > 0) {
    for (const parent of stack.pop()!.parents!) {
      if (parent.failure || parent.root!.failure || --parent.pending!) continue;
      ready.push(parent);
      if (!parent.isAsync) stack.push(parent);
    }
  }

  for (const parent of ready.sort((a, b) => a.order! - b.order!)) {
    if (parent.failure) continue;
    if (parent.isAsync) {
      startAsync(parent);
      continue;
    }
    try {
      parent.body.next();
      finishAsync(parent);
    } catch (error) {
      failAsync(parent, error);
    }
  }
}

function finishAsync(module: Evaluable): void {
  module.order = 0;
  module.resolve?.();
}

function failAsync(first: Evaluable, error: unknown): void {
  const stack = [first];
  while (stack.length > 0) {
    const module = stack.pop()!;
    if (module.failure) continue;
    module.failure = { error };
    module.reject?.(error);
    stack.push(...[...module.parents!].reverse());
  }
}
