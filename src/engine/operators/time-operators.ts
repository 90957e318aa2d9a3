import { clock, randomClock } from "./clocks.js";
import { fill } from "./fill.js";
import { floorTime } from "./floor-time.js";
import { resample } from "./resample.js";
import { shift } from "./shift.js";
import type { OperatorDefinition } from "./operator.js";

/** The operators that make times, or work on them. */
export const TIME_OPERATORS: readonly OperatorDefinition[] = [clock, randomClock, resample, shift, floorTime, fill];
