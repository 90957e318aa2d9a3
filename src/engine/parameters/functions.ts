import { quote, SparkflintError } from "../errors.js";
import { isRecord, parameter, refuse } from "./parameter.js";
import { isA } from "../types/kinds.js";
import { reportProgress } from "../warnings.js";
import { msg } from "../wording.js";
import { currentTask, type FunctionHost, type Packed } from "../task-context.js";

export type UserFunction = (...args: unknown[]) => unknown;

export function functionHost(): FunctionHost {
  const { functionHost: host } = currentTask();
  if (!host) throw new Error("A user's function is needed outside a task that has a function host");
  return host;
}

function isPacked(value: unknown): value is Packed {
  return isRecord(value) && "packed" in value;
}

/** Whether anything of the user's is packed anywhere within a value. */
export function holdsPacked(value: unknown): boolean {
  return isPacked(value) || (typeof value === "object" && value !== null && Object.values(value).some(holdsPacked));
}

/** Plain JSON as it is; anything else, such as a bigint, arrives packed. */
export const anyValue = parameter(
  "value",
  (value) => (): unknown => (isPacked(value) ? functionHost().unpack(value) : value),
);

/** A function that is unpacked at its first call in each stage, so that planning runs none of the user's code. */
export const userFunction = parameter("function", (value, role): UserFunction => {
  if (!isPacked(value)) return refuse(value, role, "a function");
  const copies = new WeakMap<object, UserFunction>();
  let stage: object | undefined;
  let copy: UserFunction;
  return (...args) => {
    reportProgress();
    let result: unknown;
    try {
      if (stage !== currentTask().stage) {
        const next = currentTask().stage;
        copy = copies.get(next) ?? (functionHost().unpack(value) as UserFunction);
        copies.set(next, copy);
        stage = next;
      }
      result = copy(...args);
    } catch (thrown) {
      if (thrown instanceof SparkflintError && thrown.code === "CANNOT_TRAVEL") throw thrown;
      throw new SparkflintError("FUNCTION_FAILED", msg`${role} threw ${functionHost().describe(thrown)}`, {
        cause: thrown,
      });
    }
    if (!isA(result, "Promise")) return result;
    result.catch(() => undefined);
    throw new SparkflintError(
      "FUNCTION_FAILED",
      msg`${role} returned a promise. A function must give its result at once.`,
    );
  };
});

/** A function whose result must be true, false or null; any other would more likely be a slip than a choice. */
export const userPredicate = parameter("function", (value, role): ((row: unknown) => boolean) => {
  const call = userFunction.parse(value, role);
  return (row) => {
    const result = call(row);
    if (typeof result === "boolean" || result === null) return result === true;
    throw new SparkflintError("FUNCTION_FAILED", msg`${role} returned ${quote(result)}. Return true or false.`);
  };
});
