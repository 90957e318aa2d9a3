import { buildColumn } from "../../engine/values/build-column.js";
import { type Column, nullColumn } from "../../engine/columns/column.js";
import type { Table } from "../../engine/columns/table.js";
import { takeColumn } from "../../engine/columns/take.js";
import { quote, SparkflintError } from "../../engine/errors.js";
import * as p from "../../engine/parameters/parameters.js";
import { SOURCE_PARAMETERS } from "../../engine/plan/source.js";
import { floorDivide } from "../../engine/time/calendar.js";
import { EARLIEST, larger, LATEST, smaller } from "../../engine/time/span.js";
import { field, mapOf } from "../../engine/types/data-type.js";
import { type Schema, timeField, withoutClash } from "../../engine/types/schema.js";
import { warn, warnWithCount } from "../../engine/warnings.js";
import { msg, option } from "../../engine/wording.js";
import type { Connector } from "../connector.js";
import { fetchPoints } from "./fetch-points.js";
import { labelValue, nameText, type SeriesName } from "./names.js";
import { type Points, VALUE_TYPES, type ValueType } from "./parse-lines.js";
import { convertNumbers, LOCATION_FIELDS, locationColumn, MIXED, timeColumn, valueColumn } from "./point-columns.js";
import { type Interval, type Sample, samplePoints } from "./sample.js";
import { type FetchRequest, select } from "./selectors.js";
import { type Access, serverAccess, Server, SERVER_PARAMETERS } from "./server.js";

const PARAMETERS = {
  ...SERVER_PARAMETERS,
  selector: p.required(p.listOf(p.text), "Such as `price{sym~A|B}`. A series that matches several comes once."),
  begin: SOURCE_PARAMETERS.begin,
  end: SOURCE_PARAMETERS.end,
  timeZone: { ...p.timeZone, doc: "The zone of a `begin` or an `end` that names none." },
  key: p.withDefault({ ...p.columnNames, type: "name" }, [], "Labels that also become columns."),
  location: p.withDefault(p.flag, false, "Adds the columns `latitude`, `longitude` and `elevation`."),
  valueType: p.optional(
    p.oneOf(...VALUE_TYPES, "mixed"),
    "The type of `value`. `mixed` is a struct with a field for each of the others. `double` and `long` also take " +
      "each other's points, where that is exact. By default it comes from a sample of the points.",
  ),
  slices: p.optional(
    p.wholeNumber(1, 100_000),
    "How many slices of time to fetch, each in a task. By default two for each core.",
  ),
  invalidTimes: { ...SOURCE_PARAMETERS.invalidTimes, doc: "What to do with a point outside the years 1677 to 2262." },
};

interface State {
  readonly access: Access;
  readonly unit: number;
  readonly requests: readonly FetchRequest[];
  readonly valueType: ValueType | "mixed";
  /** The user named the type, and so asked for other numbers to be converted to it. */
  readonly isTypeGiven: boolean;
  readonly key: readonly string[];
  readonly location: boolean;
}

/** A slice of time, for every series. Both ends are included. */
interface Part {
  readonly start: string;
  readonly end: string;
  /** It lies outside the times that a series can hold, so its points are only counted. */
  readonly isDropped?: boolean;
  /** The time of the oldest point that is stored in it, where the token may hide that. */
  readonly oldest?: string | undefined;
}

const RELATIVE_TOKEN = msg`The token gives only a period before the end of a request, so older points may be missing. Pass a ${option("begin")} and an ${option("end")} that are no further apart than that period.`;
const NO_POINTS = msg`Series match, but show no point at any time. If the token gives only a period before the end of a request, pass ${option("end")}.`;

export const readWarp10: Connector<typeof PARAMETERS, State, Part> = {
  name: "readWarp10",
  description: "The points of the Warp 10 series that match a selector, from begin up to but without end.",
  inputs: [],
  parameters: PARAMETERS,

  async open(args, { secrets, parallelism }) {
    const access = serverAccess(args);
    const server = new Server(access, secrets);
    const { names, requests } = await select(server, args.selector);
    const unit = await server.unit(args.serverUnit);

    const [interval, ...dropped] = intervalsToFetch(args, unit);
    const sample = await samplePoints(server, hasTimes(interval) ? requests : [], names.length, interval);
    if (sample.isRelative && !sample.knowsOldest) warn("WARP10_DIFFERS", RELATIVE_TOKEN);
    // Where the server gives no boundary, this is the only sign of such a token.
    if (sample.showsNothing && names.length > 0 && args.begin === undefined) warn("WARP10_DIFFERS", NO_POINTS);
    const valueType = args.valueType ?? (sample.types.size > 1 ? "mixed" : ([...sample.types][0] ?? "double"));

    // `labels` is a column already. It is accepted in key, so that one key serves the read, the operators and the write.
    const key = args.key.filter((label) => label !== "labels");
    for (const label of key) {
      if (names.length > 0 && names.every((name) => labelValue(name, label) === undefined))
        warn(
          "IGNORED_OPTION",
          msg`No series has the label ${quote(label)} that ${option("key")} names, so its column is null.`,
        );
    }
    return {
      schema: resultSchema(unit, valueType, key, args.location),
      summary: `readWarp10 ${access.url} ${args.selector.join(" ")}`,
      state: {
        access,
        unit,
        requests,
        valueType,
        isTypeGiven: args.valueType !== undefined,
        key,
        location: args.location,
      },
      parts: [
        ...cutSlices(interval, sample, args.slices ?? 2 * parallelism),
        ...dropped.filter(hasTimes).map(({ first, last }) => ({ start: `${first}`, end: `${last}`, isDropped: true })),
      ],
    };
  },

  async *run(state, { part: { start, end, isDropped, oldest }, wanted, secrets }) {
    const requests = hasTimes({ first: BigInt(start), last: BigInt(end) }) ? state.requests : [];
    let toTable: ((points: Points) => Table) | undefined;
    let lacksOldest = oldest !== undefined;
    for await (const { names, points } of fetchPoints(new Server(state.access, secrets), requests, { start, end })) {
      if (lacksOldest && points.ticks().includes(BigInt(oldest!))) lacksOldest = false;
      if (isDropped) {
        warnWithCount("ROWS_DROPPED", "Points outside the years 1677 to 2262 were dropped", points.count);
        continue;
      }
      toTable ??= tableMaker(state, names, wanted);
      yield toTable(points);
    }
    if (lacksOldest) warn("WARP10_DIFFERS", RELATIVE_TOKEN);
  },
};

function resultSchema(unit: number, valueType: State["valueType"], key: readonly string[], location: boolean): Schema {
  const schema = [
    timeField(unit === 1),
    field("class", "string"),
    field("labels", mapOf("string", "string")),
    field("value", valueType === "mixed" ? MIXED : valueType),
    ...key.map((name) => field(name, "string")),
    ...(location ? LOCATION_FIELDS : []),
  ];
  return withoutClash(schema, "readWarp10", msg`Leave that label out of ${option("key")}; it is in labels.`);
}

/** The interval to read, and then those whose points are only counted as dropped. `unit` is the server's. */
function intervalsToFetch(args: p.Parsed<typeof PARAMETERS>, unit: number): [Interval, ...Interval[]] {
  const { begin, end } = p.spanBetween(args, "readWarp10");
  const roundedUp = (nanos: bigint): bigint => -floorDivide(-nanos, BigInt(unit));
  const first = args.begin === undefined ? EARLIEST : larger(roundedUp(begin), EARLIEST);
  const last = args.end === undefined ? LATEST : smaller(roundedUp(end) - 1n, LATEST);
  if (args.invalidTimes !== "drop") return [{ first, last }];
  const valid = { first: roundedUp(EARLIEST), last: roundedUp(LATEST + 1n) - 1n };
  return [
    { first: larger(first, valid.first), last: smaller(last, valid.last) },
    { first, last: smaller(last, valid.first - 1n) },
    { first: larger(first, valid.last + 1n), last },
  ];
}

/** An empty interval must not be sent, since the server would swap its ends. */
function hasTimes({ first, last }: Interval): boolean {
  return first <= last;
}

/** Even slices of time. There are not more of them for more series, since each costs the server a scan of all the series. */
function cutSlices({ first, last }: Interval, sample: Sample, count: number): Part[] {
  const { extent, knowsOldest, isRelative, isSliceable } = sample;
  if (!extent || !isSliceable)
    return [{ start: `${first}`, end: `${last}`, oldest: isRelative ? extent?.first.toString() : undefined }];
  const oldest = knowsOldest || first <= EARLIEST ? extent.first : first;
  const cuts = Array.from(
    { length: count - 1 },
    (_, at) => oldest + ((extent.last - oldest + 1n) * BigInt(at + 1)) / BigInt(count),
  );
  const starts = [...new Set([first, ...cuts])];
  return starts.map((start, at) => ({ start: `${start}`, end: `${(starts[at + 1] ?? last + 1n) - 1n}` }));
}

/** The columns of names are built once, with a row for each series, and gathered for the points. */
function tableMaker(state: State, names: readonly SeriesName[], wanted: readonly number[]): (points: Points) => Table {
  const bySeries = (column: Column) => (points: Points) => takeColumn(column, points.series.subarray(0, points.count));
  const texts = (read: (name: SeriesName) => string | undefined): Column =>
    buildColumn(names.map(read), "string", "A series' name");
  const makers = [
    (points: Points) => timeColumn(points, state.unit),
    bySeries(texts(({ className }) => className)),
    bySeries(
      buildColumn(
        names.map(({ labels }) => new Map(labels)),
        mapOf("string", "string"),
        "A series' labels",
      ),
    ),
    (points: Points) => valueColumn(points, checkedType(points, state, names)),
    ...state.key.map((key) => bySeries(texts((name) => labelValue(name, key)))),
    ...(state.location ? LOCATION_FIELDS : []).map((_, index) => (points: Points) => locationColumn(points, index)),
  ];
  return (points) => ({
    length: points.count,
    columns: makers.map((make, index) => (wanted.includes(index) ? make(points) : nullColumn(points.count))),
  });
}

/** The type of the column `value`, once all the points are known to have it. */
function checkedType(
  points: Points,
  { valueType: type, isTypeGiven }: State,
  names: readonly SeriesName[],
): State["valueType"] {
  if (type === "mixed") return type;
  if (isTypeGiven && isNumber(type)) convertNumbers(points, type);
  const expected = VALUE_TYPES.indexOf(type);
  const row = points.types.subarray(0, points.count).findIndex((found) => found !== expected);
  if (row < 0) return type;
  const found = VALUE_TYPES[points.types[row]!]!;
  const areNumbers = isNumber(type) && isNumber(found);
  const problem = areNumbers && isTypeGiven ? `that no ${type} holds exactly` : `among points of the type ${type}`;
  const cure = areNumbers && !isTypeGiven ? option("valueType", "double", "mixed") : option("valueType", "mixed");
  throw new SparkflintError(
    "TYPE_MISMATCH",
    msg`The series ${nameText(names[points.series[row]!]!)} has a ${found} ${problem}. Pass ${cure}.`,
  );
}

function isNumber(type: ValueType): type is "long" | "double" {
  return type === "long" || type === "double";
}
