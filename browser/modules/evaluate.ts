// Evaluate() of the ECMAScript specification, for modules that are generators.

/** A linked module, with the state that evaluating it keeps. */
export interface Evaluable {
  /** Resuming it runs the module's code. */
  body: Generator | AsyncGenerator;
  requests: Evaluable[];
  isAsync?: boolean | undefined;
  /** Its place in the search, and the lowest place that it leads back to. */
  index?: number;
  low?: number;
  /** The first module of its cycle; set once the search has left that. */
  root?: Evaluable;
  /** While it waits: its turn among the modules that do. */
  order?: number;
  /** How many of its requests it waits for. */
  pending?: number;
  /** The modules that wait for it. */
  parents?: Evaluable[];
  failure?: { error: unknown };
  promise?: Promise<void>;
  resolve?: () => void;
  reject?: (error: unknown) => void;
}

/** Counts the modules that have had to wait, among all that may share one. */
export interface Turns {
  asyncCount: number;
}

/** Runs `entry` and its imports. All that need not wait has run on return. */
export function evaluate(entry: Evaluable, turns: Turns): Promise<void> {
  const root = entry.root ?? entry;
  return root.promise ??= new Promise((resolve, reject) => {
    evaluateInOrder(root, turns);
    if (root.order) Object.assign(root, { resolve, reject });
    else resolve();
  });
}

/** Generators stand in for recursion, so that no chain is too deep. */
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
