import { FORMER_ORDER } from "../operators/by-key.js";
import { modelByKey, PER_KEY_OPERATORS } from "../operators/model-operators.js";
import type { Arguments } from "../parameters/parameters.js";
import type { Plan } from "../plan/plan.js";
import type { PlannedCall } from "./call.js";
import { timeKind } from "./time-zones.js";

/** The call of a model's operator takes two more plans, each of which reads the result of the one before. */
export function withFollowingPlans(call: PlannedCall): PlannedCall & { readonly following?: readonly Plan[] } {
  const last = call.plan.at(-1)!;
  if (last.kind === "call" && last.operator === "setTime") {
    // Its rows are sorted as a source's are. Times that were instants stay so.
    const kind = timeKind(call.schemas[0]!.find(({ name }) => name === last.args.column));
    const following: Plan[] = [[{ kind: "source", input: 0, options: {}, fromSql: true }]];
    return { ...call, isWallClock: call.isWallClock && kind !== "instant", following };
  }
  if (last.kind !== "call" || !PER_KEY_OPERATORS.some(({ name }) => name === last.operator)) return call;
  const { isWallClock } = call;
  const following = [
    planOf({}, modelByKey.name, { operator: last.operator, args: last.args, isWallClock }),
    planOf({ sequence: FORMER_ORDER }, "deleteColumns", { columns: [FORMER_ORDER] }),
  ];
  return { ...call, following };
}

function planOf(options: Arguments, operator: string, args: Arguments): Plan {
  return [
    { kind: "source", input: 0, options },
    { kind: "call", operator, args, inputs: [0], fromSql: true },
  ];
}
