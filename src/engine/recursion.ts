/** The body of a recursive function: where it would call itself, it yields the argument, and gets the result. */
export type Recursion<Argument, Result> = Generator<Argument, Result, Result>;

/** Runs a recursion on the heap. A chain of operators can be far deeper than the stack. */
export function recurse<Argument, Result>(
  first: Argument,
  body: (argument: Argument) => Recursion<Argument, Result>,
): Result {
  const calls = [body(first)];
  let step = calls[0]!.next();
  for (;;) {
    if (step.done) {
      calls.pop();
      if (calls.length === 0) return step.value;
      step = calls.at(-1)!.next(step.value);
    } else {
      calls.push(body(step.value));
      step = calls.at(-1)!.next();
    }
  }
}
