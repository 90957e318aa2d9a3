import * as p from "../parameters/parameters.js";
import { addFitted } from "./add-fitted.js";
import { backtest } from "./backtest.js";
import { decompose } from "./decompose.js";
import { fit } from "./fit.js";
import { forecast } from "./forecast.js";
import { defineOperator, type OperatorDefinition } from "./operator.js";

/** Each only ends the first of three plans, and `modelByKey` is the second. See by-key.ts. */
export const PER_KEY_OPERATORS = [forecast, backtest, fit, addFitted, decompose];

export const modelByKey = defineOperator(
  {
    name: "modelByKey",
    description: "The second half of an operator that models each key.",
    inputs: ["series"],
    parameters: {
      operator: p.oneOf(...PER_KEY_OPERATORS.map(({ name }) => name)),
      args: p.parameter("object", (value, role) => (p.isRecord(value) ? value : p.refuse(value, role, "an object"))),
      isWallClock: p.withDefault(p.flag, false),
    },
    internal: true,
  },
  ({ operator, args, isWallClock }, moved) =>
    PER_KEY_OPERATORS.find(({ name }) => name === operator)!.bindSecond(args, moved, isWallClock),
);

export const MODEL_OPERATORS: readonly OperatorDefinition[] = [...PER_KEY_OPERATORS, modelByKey];
