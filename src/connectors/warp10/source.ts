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
import type { Connector } from "../connector.js";
import { fetchPoints } from "./fetch-points.js";
import { labelOf, nameText, type SeriesName } from "./names.js";
import { type Points, VALUE_TYPES, type ValueType } from "./parse-lines.js";
import { convertNumbers, MIXED, placeColumn, timeColumn, valueColumn } from "./point-columns.js";
import { type Range, type Sample, sampleOf } from "./sample.js";
import { type FetchRequest, select } from "./selectors.js";
import { type Access, accessOf, Server, SERVER_PARAMETERS } from "./server.js";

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

const RELATIVE_TOKEN =
  "The token gives only a period before the end of a request, so older points may be missing. " +
  "Pass a begin and an end that are no further apart than that period.";
const NO_POINTS =
  "Series match, but show no point at any time. If the token gives only a period before the end of a request, pass end.";

export const readWarp10: Connector<typeof PARAMETERS, State, Part> = {
  name: "readWarp10",
  description: "The points of the Warp 10 series that match a selector, from begin up to but without end.",
  inputs: [],
  parameters: PARAMETERS,

  async open(args, { secrets, parallelism }) {
    const access = accessOf(args);
    const server = new Server(access, secrets);
    const { names, requests } = await select(server, args.selector);
    const unit = await server.unit(args.serverUnit);

    const { begin, end } = p.spanBetween(args, "readWarp10");
    const firstFrom = (nanos: bigint): bigint => -floorDivide(-nanos, BigInt(unit));
    const asked = {
      first: args.begin === undefined ? EARLIEST : larger(firstFrom(begin), EARLIEST),
      last: args.end === undefined ? LATEST : smaller(firstFrom(end) - 1n, LATEST),
    };
    const valid = { first: firstFrom(EARLIEST), last: firstFrom(LATEST + 1n) - 1n };
    const [range, ...dropped] = args.invalidTimes === "drop" ? divided(asked, valid) : [asked];
    const sample = await sampleOf(server, isFilled(range) ? requests : [], names.length, range);
    if (sample.isRelative && !sample.knowsOldest) warn("WARP10_DIFFERS", RELATIVE_TOKEN);
    // Where the server gives no boundary, this is the only sign of such a token.
    if (sample.showsNothing && names.length > 0 && args.begin === undefined) warn("WARP10_DIFFERS", NO_POINTS);
    const valueType = args.valueType ?? (sample.types.size > 1 ? "mixed" : ([...sample.types][0] ?? "double"));

    // The column labels is there already, so one key serves for the read, the operators and the write.
    const key = args.key.filter((label) => label !== "labels");
    for (const label of key) {
      if (names.length > 0 && names.every((name) => labelOf(name, label) === undefined))
        warn("IGNORED_OPTION", `No series has the label ${quote(label)} that key names, so its column is null.`);
    }
    const schema: Schema = [
      timeField(unit === 1),
      field("class", "string"),
      field("labels", mapOf("string", "string")),
      field("value", valueType === "mixed" ? MIXED : valueType),
      ...key.map((name) => field(name, "string")),
      ...(args.location ? [field("latitude", "double"), field("longitude", "double"), field("elevation", "long")] : []),
    ];
    return {
      schema: withoutClash(schema, "readWarp10", "Leave that label out of key; it is in labels."),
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
        ...slicesOf(range, sample, args.slices ?? 2 * parallelism),
        ...dropped.filter(isFilled).map(({ first, last }) => ({ start: `${first}`, end: `${last}`, isDropped: true })),
      ],
    };
  },

  async *run(state, { part: { start, end, isDropped, oldest }, wanted, secrets }) {
    const requests = isFilled({ first: BigInt(start), last: BigInt(end) }) ? state.requests : [];
    let tableOf: ((points: Points) => Table) | undefined;
    let lacksOldest = oldest !== undefined;
    for await (const { names, points } of fetchPoints(new Server(state.access, secrets), requests, { start, end })) {
      if (lacksOldest && points.ticks().includes(BigInt(oldest!))) lacksOldest = false;
      if (isDropped) warnWithCount("ROWS_DROPPED", "Points outside the years 1677 to 2262 were dropped", points.count);
      else yield (tableOf ??= tableMaker(state, names, wanted))(points);
    }
    if (lacksOldest) warn("WARP10_DIFFERS", RELATIVE_TOKEN);
  },
};

/** An empty range must not be sent, since the server would swap its ends. */
function isFilled({ first, last }: Range): boolean {
  return first <= last;
}

/** The parts of a range that lie within, before and after another. */
function divided({ first, last }: Range, by: Range): [Range, Range, Range] {
  return [
    { first: larger(first, by.first), last: smaller(last, by.last) },
    { first, last: smaller(last, by.first - 1n) },
    { first: larger(first, by.last + 1n), last },
  ];
}

/** Their number must not grow with that of the series, since each costs the server a scan of them all. */
function slicesOf({ first, last }: Range, sample: Sample, count: number): Part[] {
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
    ...state.key.map((key) => bySeries(texts((name) => labelOf(name, key)))),
    ...(state.location ? ([0, 1, 2] as const) : []).map((part) => (points: Points) => placeColumn(points, part)),
  ];
  return (points) => ({
    length: points.count,
    columns: makers.map((make, index) => (wanted.includes(index) ? make(points) : nullColumn(points.count))),
  });
}

function checkedType(
  points: Points,
  { valueType: type, isTypeGiven }: State,
  names: readonly SeriesName[],
): State["valueType"] {
  if (type === "mixed") return type;
  if (isTypeGiven && isNumber(type)) convertNumbers(points, type);
  const expected = VALUE_TYPES.indexOf(type);
  const row = points.types.subarray(0, points.count).findIndex((own) => own !== expected);
  if (row < 0) return type;
  const found = VALUE_TYPES[points.types[row]!]!;
  const areNumbers = isNumber(type) && isNumber(found);
  const problem = areNumbers && isTypeGiven ? `that no ${type} holds exactly` : `among points of the type ${type}`;
  const cure = areNumbers && !isTypeGiven ? 'valueType: "double" or "mixed"' : 'valueType: "mixed"';
  throw new SparkflintError(
    "TYPE_MISMATCH",
    `The series ${nameText(names[points.series[row]!]!)} has a ${found} ${problem}. Pass ${cure}.`,
  );
}

function isNumber(type: ValueType): type is "long" | "double" {
  return type === "long" || type === "double";
}
