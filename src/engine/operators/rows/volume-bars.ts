// Bars are runs of rows with one bar number. That number decides which rows are summarized together, so it must not
// depend on the order of the additions: the volumes are added up exactly, in a double-double.
import { summarizeRunning } from "../../aggregation/contexts.js";
import { numericPart, type NumericInput } from "../../aggregation/numeric-input.js";
import { NumericStates } from "../../aggregation/numeric-states.js";
import { DoubleDouble, Half } from "../../arithmetic/double-double.js";
import type { Limbs } from "../../arithmetic/limbs.js";
import type { Key } from "../../columns/keys.js";
import { sliceTable, tableOf } from "../../columns/table.js";
import { timesOf } from "../../columns/times.js";
import { withAllBeyond } from "../../digests/digest.js";
import { stateDigest } from "../../digests/state-digest.js";
import { quote, SparkflintError } from "../../errors.js";
import { columnIndices, keyColumns } from "../../parameters/input-columns.js";
import * as p from "../../parameters/parameters.js";
import { summarizers } from "../../summarizers/index.js";
import { formatInstant } from "../../time/calendar.js";
import { rowsWithin } from "../../time/rows-in-span.js";
import { field } from "../../types/data-type.js";
import type { Schema } from "../../types/schema.js";
import { byKey } from "../filters.js";
import { allColumns, type Computation, defineOperator } from "../operator.js";
import { byRun } from "./sessions.js";
import { endsWithARun } from "../stream-limits.js";

const NAME = "summarizeVolumeBars";

const positiveNumber = p.parameter("number", (value, role) =>
  typeof value === "number" && value > 0 && value < Infinity ? value : p.refuse(value, role, "a number above 0"),
);

const SUMMARIZE_VOLUME_BARS = {
  name: NAME,
  description:
    "One summary for each bar of a key's rows, at the time of its first row. A row belongs to the bar in which the " +
    "key's volume before it lies. `end` is the time of the bar's last row, in nanoseconds.",
  inputs: ["series"],
  streamLimit: endsWithARun("bar"),
  parameters: {
    summarizers,
    volume: p.required(p.columnName, "A column of numbers that are not negative. A missing one counts as 0."),
    size: p.required(positiveNumber, "The volume of one bar."),
    key: p.keyNames,
  },
};

const BAR = field("bar", "double");

export const summarizeVolumeBars = defineOperator(SUMMARIZE_VOLUME_BARS, (args, input) => {
  const numbered = withBarNumbers(input, keyColumns(input, args.key, `${NAME}' key`), args.volume, args.size);
  const options = { gap: undefined, changes: { ...BAR, index: input.length }, keyNames: args.key, shown: [] };
  return [numbered, { ...byRun(NAME, numbered.schema, args.summarizers(input), options), inputs: [1, 1] }];
});

function withBarNumbers(input: Schema, key: Key, volume: string, size: number): Computation {
  const part = numericPart(input, [volume], NAME, ([volumes], outputs, rows) => {
    const refuse = (row: number): never => refuseVolume(volume, volumes!.doubles()[row]!, timesOf(rows)[row]!);
    return new BarStates(volumes!, outputs, size, refuse);
  });
  const context = { aggregate: { fields: [BAR], parts: [part] }, key, width: input.length };
  const needs = withAllBeyond("before", stateDigest(context));
  return {
    // No name is looked up beyond the input's columns, so this one cannot clash.
    schema: [...input, BAR],
    passThrough: allColumns(input),
    filters: [byKey(key)],
    reads: () => [[...columnIndices(key), ...part.reads]],
    needs: (served) => [needs(served)],
    run([rows], served) {
      const [start, end] = rowsWithin(rows!, served);
      const kept = sliceTable(rows!, start, end).columns.slice(0, input.length);
      return tableOf([...kept, ...summarizeRunning(context, rows!, start)]);
    },
  };
}

function refuseVolume(name: string, volume: number, time: bigint): never {
  const cause = volume > 0 && volume < Infinity ? "makes the total infinite" : "is negative or infinite";
  throw new SparkflintError(
    "INVALID_VALUE",
    `${NAME} cannot take the volume ${volume} in ${quote(name)} at ${formatInstant(time)}, which ${cause}. ` +
      "Filter out such rows first, or use the absolute value.",
  );
}

const STATE_SIZE = 2;

/** A state is a total of volumes. Its result is the bar of the row that was added last, so only running ones have any. */
class BarStates extends NumericStates {
  private readonly volumes: Limbs;
  private readonly barOf: (total: DoubleDouble) => number;
  private readonly before = new DoubleDouble();
  private readonly total = new DoubleDouble();

  constructor(
    volumes: NumericInput,
    outputs: number,
    barSize: number,
    private readonly refuse: (row: number) => never,
  ) {
    super(STATE_SIZE, outputs);
    this.volumes = volumes.limbs();
    this.barOf = volumes.isExact ? exactBars(barSize, this.volumes.scale) : ({ high }) => Math.floor(high / barSize);
  }

  add(slot: number, row: number): void {
    const before = this.before.read(this.state, STATE_SIZE * slot);
    const volume = this.volumes.unscaled(row, this.total).high;
    if (Number.isNaN(volume)) return;
    this.total.add(before.high, before.low);
    if (volume < 0 || !Number.isFinite(this.total.high)) this.refuse(row);
    this.keepTotal(slot);
  }

  merge(target: number, earlier: number, later: number): void {
    const { state } = this;
    const at = STATE_SIZE * later;
    this.total.read(state, STATE_SIZE * earlier).add(state[at + Half.HIGH]!, state[at + Half.LOW]!);
    this.keepTotal(target);
  }

  emit(_slot: number, output: number): void {
    this.output[output] = this.barOf(this.before);
  }

  private keepTotal(slot: number): void {
    this.state[STATE_SIZE * slot + Half.HIGH] = this.total.high;
    this.state[STATE_SIZE * slot + Half.LOW] = this.total.low;
  }
}

/** Below this, the floor of a quotient of whole doubles is exact. */
const EXACT_DIVIDEND = 2 ** 52;
/** Bars are only compared with their neighbours, so a number that no double holds is taken modulo this prime. */
const BAR_MODULUS = 2n ** 53n - 111n;

/** The bar of a whole total, in units of 10^-scale. The size counts as its shortest decimal, so 0.1 is a tenth. */
function exactBars(size: number, scale: number): (total: DoubleDouble) => number {
  const [mantissa, exponent] = size.toExponential().split("e") as [string, string];
  const digits = mantissa.replace(".", "");
  const power = Number(exponent) - (digits.length - 1) + scale;
  const factor = 10n ** BigInt(Math.max(0, -power));
  const divisor = BigInt(digits) * 10n ** BigInt(Math.max(0, power));
  const [roughFactor, roughDivisor] = [Number(factor), Number(divisor)];
  return ({ high, low }) =>
    high * roughFactor < EXACT_DIVIDEND
      ? Math.floor((high * roughFactor) / roughDivisor)
      : Number((((BigInt(high) + BigInt(low)) * factor) / divisor) % BAR_MODULUS);
}
