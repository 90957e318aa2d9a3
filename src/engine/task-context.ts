// The one piece of ambient state. Warnings, signs of progress and calls of users' functions come from deep inside
// kernels, and from plans that stay bound across tasks, so passing their task down as a parameter would touch nearly
// every signature. Whoever runs the engine sets the context around its call.
import type { Reporter } from "./warnings.js";

/** A user's function or value, packed as JSON so that it can travel in a plan. */
export type Packed = { readonly packed: unknown };

/** What the process that runs the engine supplies for users' functions. */
export interface FunctionHost {
  unpack(packed: Packed): unknown;
  serialize(state: unknown): Uint8Array;
  deserialize(bytes: Uint8Array): unknown;
  /** What was thrown, with the part of its stack that is the user's code. */
  describe(thrown: unknown): string;
}

export interface TaskContext {
  /** Without one, as while a series is built, nobody hears warnings. */
  readonly reporter: Reporter | undefined;
  readonly functionHost: FunctionHost | undefined;
  /**
   * Any object that stands for one run of a stage. Each run has its copies of users' functions, so what a function keeps
   * in its variables reaches no other stage or action.
   */
  readonly stage: object;
  /** Set while a measured operator runs. */
  readonly onMatches?: (isMatched: (leftRow: number) => boolean) => void;
}

// eslint-disable-next-line no-restricted-syntax -- Scoped to a task, as Spark's own TaskContext is.
let current: TaskContext = { reporter: undefined, functionHost: undefined, stage: {} };

export function currentTask(): TaskContext {
  return current;
}

/** Runs synchronous code with these parts of the context replaced. */
export function inTask<Result>(changes: Partial<TaskContext>, body: () => Result): Result {
  const leave = enterTask(changes);
  try {
    return body();
  } finally {
    leave();
  }
}

/** The same for the start and each step of a generator, between which other tasks may run. */
export function* eachInTask<Item>(changes: Partial<TaskContext>, start: () => Iterable<Item>): Generator<Item, void> {
  const steps = inTask(changes, () => start()[Symbol.iterator]());
  const next = (): IteratorResult<Item> => inTask(changes, () => steps.next());
  for (let step = next(); !step.done; step = next()) yield step.value;
}

/** The same across an `await`, which is safe only in a process that runs one task at a time. Call the result to leave. */
export function enterTask(changes: Partial<TaskContext>): () => void {
  const outer = current;
  current = { ...outer, ...changes };
  return () => {
    current = outer;
  };
}
