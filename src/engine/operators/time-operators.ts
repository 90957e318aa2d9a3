import { addTimeParts } from "./add-time-parts.js";
import { between, betweenTimes } from "./between.js";
import { calendar } from "./calendar.js";
import { clock, randomClock } from "./clocks.js";
import { fill } from "./fill.js";
import { floorTime } from "./floor-time.js";
import { integrate } from "./integrate.js";
import { regrid } from "./regrid.js";
import { resample } from "./resample.js";
import { shift } from "./shift.js";
import type { OperatorDefinition } from "./operator.js";

/** The operators that make times, or work on them. */
export const TIME_OPERATORS: readonly OperatorDefinition[] = [
  ...[clock, randomClock, calendar],
  ...[between, betweenTimes, addTimeParts],
  ...[resample, regrid, integrate],
  ...[shift, floorTime, fill],
];
