import { quote, SparkflintError } from "../errors.js";
import { isRecord, parameter, refuse } from "./parameter.js";
import { isA } from "../types/kinds.js";
import { reportProgress } from "../warnings.js";
import { msg } from "../wording.js";

/** A user's function or value, packed as JSON so that it can travel in a plan. */
export type Packed = { readonly packed: unknown };

export type UserFunction = (...args: unknown[]) => unknown;

/** What the process that runs the engine supplies for user functions. */
export interface FunctionHost {
  unpack(packed: Packed): unknown;
  serialize(state: unknown): Uint8Array;
  deserialize(bytes: Uint8Array): unknown;
  /** What was thrown, with the part of its stack that is the user's own. */
  describe(thrown: unknown): string;
}

let host: FunctionHost | undefined;

export function installFunctionHost(installed: FunctionHost): void {
  host = installed;
}

export function functionHost(): FunctionHost {
  if (!host) throw new Error("No function host is installed");
  return host;
}

function isPacked(value: unknown): value is Packed {
  return isRecord(value) && "packed" in value;
}

/** Whether anything of the user's own is packed anywhere within a value. */
export function holdsPacked(value: unknown): boolean {
  return isPacked(value) || (typeof value === "object" && value !== null && Object.values(value).some(holdsPacked));
}

/** Plain JSON as it is; anything else, such as a bigint, arrives packed. */
export const anyValue = parameter(
  "value",
  (value) => (): unknown => (isPacked(value) ? functionHost().unpack(value) : value),
);

let currentStage: object = {};

/**
 * From now on, users' functions are the copies that belong to this run of a stage. So what a function keeps in its
 * variables reaches no other stage or action, though the plan that holds it may stay bound.
 */
export function enterStage(stage: object): void {
  currentStage = stage;
}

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
      if (stage !== currentStage) {
        if (!copies.has(currentStage)) copies.set(currentStage, functionHost().unpack(value) as UserFunction);
        [stage, copy] = [currentStage, copies.get(currentStage)!];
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
