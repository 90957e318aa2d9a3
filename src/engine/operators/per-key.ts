// What the operators of models share: their options, the way from rows to each key's series, and failures.
import { toDoubles } from "../columns/numbers.js";
import { pickColumns, type Table, tableOf, takeRows } from "../columns/table.js";
import { takeColumn } from "../columns/take.js";
import { timesOf } from "../columns/times.js";
import { quote, SparkflintError } from "../errors.js";
import { tabulate } from "../fitting/samples.js";
import { frequency } from "../forecasting/frequency.js";
import { type KeyRows, KeySeries } from "../forecasting/key-series.js";
import type { Status } from "../forecasting/outcome.js";
import { ResultRows } from "../forecasting/result-rows.js";
import { BusinessDays, Months } from "../forecasting/rulers.js";
import type { NamedModel } from "../models/index.js";
import { Failure } from "../models/model.js";
import { DAYS } from "../parameters/days.js";
import { columnIndices, fieldLike, type InputColumn, keyColumns, numericColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { LocalClock } from "../time/local-clock.js";
import { field, type Field } from "../types/data-type.js";
import { hasNanoseconds, type Schema, timeField, withoutClash } from "../types/schema.js";
import { rowReader } from "../values/read-values.js";
import { reportProgress, warn, warnWithCount } from "../warnings.js";
import { msg, option } from "../wording.js";
import { FORMER_ORDER, formerRows, formerSchema, movedToKeys, rowsOfKeys } from "./by-key.js";
import { projection } from "./columns.js";
import { ORIGIN_TYPE, originsAt } from "./cycle-order.js";
import { byKey } from "./filters.js";
import { type Computation, type Operator, type OperatorDefinition } from "./operator.js";
import { readingAll } from "./row-functions.js";
import { NEEDS_THE_END } from "./stream-limits.js";

export const MODELLED = p.required(p.columnName, "The column of numbers to model.");

export const SERIES_OPTIONS = {
  key: p.keyNames,
  frequency: p.optional(
    frequency,
    "The step: one of `resample`'s, or `businessDay`, or `rows` where each row is a step. By default each key's commonest.",
  ),
  period: p.optional(
    p.wholeNumber(1),
    "The steps in a season. By default 12 for months, 4 for quarters, 7 for days, 5 for business days, 24 for hours, else 1.",
  ),
  timeZone: { ...p.timeZone, doc: "The zone whose clock steps of a day or longer follow." },
  holidays: { ...DAYS.holidays, doc: "Dates that are no business days, such as `2024-12-25`." },
  onFailure: p.withDefault(
    p.oneOf("report", "throw"),
    "report",
    "Whether a key that fails gets a status, or fails the job.",
  ),
};

type SharedArguments = p.Parsed<typeof SERIES_OPTIONS & { column: typeof MODELLED }>;

/** Takes one row of a key's result: what it says, then the values before the status, of which any last ones may be left out. */
export type AddRow = (status: Status, values: readonly unknown[]) => void;

/** What an operator makes of one key. */
export interface KeyWork {
  /** Its columns after the key and before the status. */
  readonly fields: readonly Field[];
  /** Set where it adds a row for each row of the key, in order. Otherwise each row's values begin with its time. */
  readonly keepsRows?: boolean;
  readonly models: readonly NamedModel[];
  /** How many times each model is fitted to a key; by default once. */
  readonly repeats?: number;
  run(series: KeySeries | Failure, rows: KeyRows, add: AddRow): void;
}

export interface PerKeyDefinition extends OperatorDefinition {
  /** The operator of the second plan. See by-key.ts. */
  bindSecond(args: p.Arguments, moved: Schema, isWallClock: boolean): Computation;
}

/** `prepare` gets the field of a column that holds a time, such as a cutoff, once the input is known. */
export function definePerKey<Declared extends typeof SERIES_OPTIONS & { column: typeof MODELLED }>(
  declaration: p.Declaration<Declared>,
  prepare: (args: p.Parsed<Declared>) => (timeLike: Field) => KeyWork,
): PerKeyDefinition {
  const { name } = declaration;
  const parse = (given: p.Arguments): ((input: Schema, isWallClock: boolean) => PerKey) => {
    const args = p.parseArguments(declaration.parameters, given, name);
    const workFor = prepare(args);
    return (input, isWallClock) => new PerKey(name, args, input, isWallClock, workFor);
  };
  return {
    ...declaration,
    inputs: ["series"],
    streamLimit: NEEDS_THE_END,
    prepare(given) {
      const bind = parse(given);
      return ([input]) => bind(input!, false).first();
    },
    bindSecond: (given, moved, isWallClock) => parse(given)(formerSchema(moved), isWallClock).second(moved),
  };
}

const NO_MODEL_COST = 5;

class PerKey {
  private readonly work: KeyWork;
  private readonly key: InputColumn[];
  private readonly column: InputColumn;
  private readonly regressors: InputColumn[];
  /** The columns that the work makes. */
  private readonly made: readonly Field[];
  private readonly schema: Schema;

  constructor(
    private readonly name: string,
    private readonly args: SharedArguments,
    private readonly input: Schema,
    isWallClock: boolean,
    workFor: (timeLike: Field) => KeyWork,
  ) {
    const { frequency: step, holidays } = args;
    const time = timeField(hasNanoseconds(input) || (step?.unit === "elapsed" && step.nanos % 1000n !== 0n));
    const work = (this.work = workFor(
      field(time.name, isWallClock && time.type !== "long" ? "timestamp_ntz" : time.type, time.metadata),
    ));
    this.key = keyColumns(input, args.key, `${name}'s key`);
    this.column = numericColumn(input, args.column, name);
    const xs = new Set(work.models.flatMap(({ regressors = [] }) => regressors));
    this.regressors = [...xs].map((x) => numericColumn(input, x, `${name}'s xs`));
    if (xs.has(args.column))
      throw p.invalid(`${name} cannot regress ${quote(args.column)} on itself. Leave it out of xs.`);
    if (holidays.length > 0 && step && step.unit !== "businessDay")
      warn(
        "IGNORED_OPTION",
        msg`${name}'s ${option("holidays")} count only with ${option("frequency", "businessDay")}.`,
      );

    const prefix = work.keepsRows ? `${args.column}_` : "";
    const own = [...work.fields, field("status", "string"), field("message", "string")].map((one) => ({
      ...one,
      name: prefix + one.name,
    }));
    const head = work.keepsRows ? input : [time, ...this.key.map((part) => fieldLike(part, part.name))];
    this.schema = withoutClash([...head, ...own], name, "Rename the other one first.");
    this.made = work.keepsRows ? own : [timeField(true), ...own];
  }

  first(): Operator[] {
    const { input, key, name } = this;
    const used = this.work.keepsRows ? input.keys() : [0, ...columnIndices([...key, this.column, ...this.regressors])];
    const narrowed = projection(input, [...new Set(used)]);
    const narrowKey = keyColumns(narrowed.schema, this.args.key, name);
    return [narrowed, { ...movedToKeys(narrowed.schema, narrowKey), filters: [byKey(narrowKey)] }];
  }

  second(moved: Schema): Computation {
    const { key, work } = this;
    return {
      schema: [...this.schema, field(FORMER_ORDER, work.keepsRows ? "integer" : ORIGIN_TYPE)],
      ...readingAll(moved),
      givesAnyTimes: true,
      cost: work.models.reduce((sum, { cost }) => sum + cost, 0) * (work.repeats ?? 1) || NO_MODEL_COST,
      filters: [byKey(key, work.keepsRows ? undefined : key.map((_, part) => part + 1))],
      run: ([rows]) => this.run(formerRows(rows!)),
    };
  }

  private run(rows: Table): Table {
    const { keepsRows } = this.work;
    const results = new ResultRows(this.made);
    const sources = Int32Array.from(this.runKeys(rows, results));
    const made = results.columns();
    if (keepsRows) {
      const { columns } = takeRows(rows, sources);
      return tableOf([...columns.slice(0, -1), ...made, columns.at(-1)!]);
    }
    const keys = pickColumns(rows, columnIndices(this.key)).map((column) => takeColumn(column, sources));
    return tableOf([made[0]!, ...keys, ...made.slice(1), originsAt(rows, rows.columns.at(-1)!, sources)]);
  }

  /** Gives, for each row that it adds to the results, the input's row that it stands for. */
  private runKeys(rows: Table, results: ResultRows): number[] {
    const { args, work, name } = this;
    const options = {
      ...args,
      clock: new LocalClock(args.timeZone),
      months: new Months(),
      businessDays: new BusinessDays(args.holidays),
    };
    const rowsAt = this.keyReader(rows);
    const sources: number[] = [];
    const counts = { failed: 0, fallback: 0 };
    for (const members of rowsOfKeys(rows, this.key)) {
      reportProgress();
      const own = rowsAt(members);
      const first = results.length;
      const seen = new Set<keyof typeof counts>();
      work.run(KeySeries.of(own, options), own, (status, values) => {
        if (status instanceof Failure && args.onFailure === "throw") throw this.failed(rows, members[0]!, status);
        if (status instanceof Failure) seen.add("failed");
        else if (status.status === "fallback") seen.add("fallback");
        sources.push(members[work.keepsRows ? results.length - first : 0]!);
        results.add(values, status);
      });
      for (const kind of seen) counts[kind]++;
    }
    // Each key passes once, since Spark stores this plan's rows for the next.
    warnWithCount("KEYS_FAILED", `Keys for which ${name} failed, as their status and message tell`, counts.failed);
    warnWithCount("KEYS_FAILED", `Keys for which ${name} used the fallback`, counts.fallback);
    return sources;
  }

  private keyReader(rows: Table): (members: Int32Array) => KeyRows {
    const doubles = ({ index, type }: InputColumn): Float64Array => toDoubles(rows.columns[index]!, type);
    const [times, values] = [timesOf(rows), doubles(this.column)];
    const regressors = this.regressors.map((column) => [column.name, doubles(column)] as const);
    return (members) => {
      const own = (all: Float64Array): Float64Array => tabulate(members.length, (at) => all[members[at]!]!);
      const ownTimes = new BigInt64Array(members.length);
      for (let at = 0; at < members.length; at++) ownTimes[at] = times[members[at]!]!;
      return {
        times: ownTimes,
        values: own(values),
        regressors: new Map(regressors.map(([name, all]) => [name, own(all)])),
      };
    };
  }

  private failed(rows: Table, row: number, { status, message }: Failure): SparkflintError {
    const { key } = this;
    const fields = key.map((part) => fieldLike(part, part.name));
    const subject =
      key.length > 0 ? `the key ${quote(rowReader(pickColumns(rows, columnIndices(key)), fields)(row))}` : "the series";
    return new SparkflintError(
      "MODEL_FAILED",
      msg`${this.name} failed for ${subject}, with the status ${status}. ${message} With ${option("onFailure", "report")} the job goes on.`,
    );
  }
}
