// Building a series is no action, so what a call has ignored waits with its result, and with all that is built on that.
// The first action tells it.
import { isRecord } from "../../engine/parameters/parameters.js";
import { warning } from "../../engine/warnings.js";
import type { WarningHandler } from "../backend/warnings.js";
import { Dataset } from "./dataset.js";
import { type Callable, surplusOf, unknownOptions } from "./ignored.js";

interface Note {
  readonly message: string;
  isTold: boolean;
}

/** A loop may make the same slip without end. */
const MOST_NOTES = 20;

const notes = new WeakMap<Dataset<unknown>, readonly Note[]>();

/** Gives the result back, with these warnings for its first action. */
export function noting<Result extends Dataset<unknown>>(result: Result, messages: readonly string[]): Result {
  return carrying(
    result,
    messages.map((message) => ({ message, isTold: false })),
  );
}

function carrying<Result extends Dataset<unknown>>(result: Result, more: readonly Note[]): Result {
  const all = [...more, ...(notes.get(result) ?? [])].filter(({ isTold }) => !isTold);
  const distinct = new Map(all.map((note) => [note.message, note]));
  if (distinct.size > 0) notes.set(result, [...distinct.values()].slice(0, MOST_NOTES));
  return result;
}

const EVERY_ACTION = ["signal", "onProgress", "onWarning", "label"];
const AS_OBJECTS = ["times", "longs"];

/** The actions that read their options one by one, with their own. All others refuse an unknown one, or pass it to Spark. */
const OPTIONS_OF: Readonly<Record<string, readonly string[]>> = {
  ...{ toArray: AS_OBJECTS, first: AS_OBJECTS, rows: AS_OBJECTS },
  ...{ collect: ["maxBytes"], explain: ["analyze"], createTempView: ["replace"] },
  ...{ batches: [], count: [], schema: [], show: [], format: [], jobj: [], unpersist: [], ping: [] },
};

/** Carries the warnings of a call's series on to its result; or, if it is an action, tells them. */
function afterCall({ name, method, self, args }: Call, result: unknown, ofSession: WarningHandler): void {
  const ignored = surplusOf(name, method, args);
  const waiting = [self, ...args].flatMap((one) => (one instanceof Dataset && notes.get(one)) || []);
  if (result instanceof Dataset) return void noting(carrying(result, waiting), ignored);

  const options = args.find(isRecord);
  if (Object.hasOwn(OPTIONS_OF, name))
    ignored.push(...unknownOptions(name, options, [...EVERY_ACTION, ...OPTIONS_OF[name]!]));
  const messages = [...waiting.filter(({ isTold }) => !isTold).map(({ message }) => message), ...ignored];
  for (const note of waiting) note.isTold = true;
  const hear = typeof options?.onWarning === "function" ? (options.onWarning as WarningHandler) : ofSession;
  for (const message of messages) hear(warning("IGNORED_OPTION", message));
}

interface Call {
  readonly name: string;
  readonly method: Callable;
  readonly self: unknown;
  readonly args: readonly unknown[];
}

/** The calls that have not returned yet. Only the outermost is the user's. */
const running: Call[] = [];
const watched = new WeakSet<object>([Object.prototype]);

/** Makes the methods of a class and of its parents warn of what they ignore. */
export function warnOfIgnored<Instance extends object>(
  { prototype }: { prototype: Instance },
  handlerOf: (instance: Instance) => WarningHandler,
): void {
  const watch = (name: string): ProxyHandler<Callable> => ({
    apply(method, self: Instance, args: unknown[]): unknown {
      const call = { name, method, self, args };
      let result: unknown;
      try {
        running.push(call);
        result = method.apply(self, args);
      } finally {
        running.pop();
      }
      if (running.length === 0) afterCall(call, result, handlerOf(self));
      return result;
    },
  });
  for (let owner: object = prototype; !watched.has(owner); owner = Object.getPrototypeOf(owner) as object) {
    watched.add(owner);
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner)))
      if (name !== "constructor" && typeof value === "function")
        Object.defineProperty(owner, name, { value: new Proxy(value as Callable, watch(name)) });
  }
}
