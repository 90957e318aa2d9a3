// Hyndman and Koehler, "Another look at measures of forecast accuracy" (2006).
import { defineAggregate } from "../aggregation/aggregate.js";
import { numericPart } from "../aggregation/numeric-input.js";
import { MergedStates } from "../aggregation/numeric-states.js";
import { doubleAt, type StoredMembers } from "../aggregation/stored-members.js";
import { field } from "../types/data-type.js";

const MEASURES = ["mae", "rmse", "smape", "mase"];

const enum At {
  COUNT,
  ABSOLUTE,
  SYMMETRIC,
  /** The rows that have a scale, and the sum of their scaled errors. */
  SCALED_COUNT,
  SCALED,
  /** The root of the sum of squares, which does not overflow as that sum would. */
  NORM,
  SIZE,
}

class AccuracyStates extends MergedStates {
  constructor(
    private readonly actuals: Float64Array,
    private readonly forecasts: Float64Array,
    private readonly scales: Float64Array,
    outputs: number,
  ) {
    super(At.SIZE, outputs, MEASURES.length);
  }

  protected single(at: number, row: number): boolean {
    const { state } = this;
    const actual = this.actuals[row]!;
    const forecast = this.forecasts[row]!;
    const scale = this.scales[row]!;
    if (Number.isNaN(actual) || Number.isNaN(forecast)) return false;
    const error = Math.abs(actual - forecast);
    state[at + At.COUNT] = 1;
    state[at + At.ABSOLUTE] = state[at + At.NORM] = error;
    state[at + At.SYMMETRIC] = error === 0 ? 0 : (200 * error) / (Math.abs(actual) + Math.abs(forecast));
    state[at + At.SCALED_COUNT] = scale > 0 ? 1 : 0;
    state[at + At.SCALED] = scale > 0 ? error / scale : 0;
    return true;
  }

  protected combine(to: number, a: number, b: number): void {
    const { state } = this;
    for (let k = 0; k < (At.NORM as number); k++) state[to + k] = state[a + k]! + state[b + k]!;
    const [first, second] = [state[a + At.NORM]!, state[b + At.NORM]!];
    // Math.hypot would let an infinity hide a NaN.
    state[to + At.NORM] = Number.isNaN(first + second) ? NaN : Math.hypot(first, second);
  }

  protected override members(): StoredMembers {
    return {
      count: doubleAt(At.COUNT),
      absolute: doubleAt(At.ABSOLUTE),
      symmetric: doubleAt(At.SYMMETRIC),
      scaledCount: doubleAt(At.SCALED_COUNT),
      scaled: doubleAt(At.SCALED),
      norm: doubleAt(At.NORM),
    };
  }

  emit(slot: number, row: number): void {
    const { state, output, outputs } = this;
    const at = slot * At.SIZE;
    const count = state[at + At.COUNT]!;
    output[row] = state[at + At.ABSOLUTE]! / count;
    output[outputs + row] = state[at + At.NORM]! / Math.sqrt(count);
    output[2 * outputs + row] = state[at + At.SYMMETRIC]! / count;
    output[3 * outputs + row] = state[at + At.SCALED]! / state[at + At.SCALED_COUNT]!;
  }
}

export const accuracy = defineAggregate(
  {
    name: "accuracy",
    description:
      "`mae`, `rmse`, `smape` and `mase`, from the columns `actual`, `forecast` and `scale` of a `backtest`.",
    parameters: {},
  },
  (_, input) => ({
    fields: MEASURES.map((name) => field(name, "double")),
    parts: [
      numericPart(
        input,
        ["actual", "forecast", "scale"],
        "accuracy",
        ([actuals, forecasts, scales], outputs) =>
          new AccuracyStates(actuals!.doubles(), forecasts!.doubles(), scales!.doubles(), outputs),
      ),
    ],
  }),
);
