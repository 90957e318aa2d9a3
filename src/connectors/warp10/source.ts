import { buildColumn } from "../../engine/columns/build-column.js";
import { type Column, nullColumn } from "../../engine/columns/column.js";
import type { Table } from "../../engine/columns/table.js";
import { takeColumn } from "../../engine/columns/take.js";
import { quote, SparkflintError } from "../../engine/errors.js";
import * as p from "../../engine/plan/parameters.js";
import { floorDivide } from "../../engine/time/calendar.js";
import { ascending, EARLIEST, larger, LATEST, smaller } from "../../engine/time/span.js";
import { field, mapOf } from "../../engine/types/data-type.js";
import { type Schema, timeField, withoutClash } from "../../engine/types/schema.js";
import type { Connector } from "../connector.js";
import { nameText, parseName, selectorOf, type SeriesName } from "./names.js";
import { LineParser, type Points, VALUE_TYPES, type ValueType } from "./parse-lines.js";
import { MIXED, placeColumn, timeColumn, valueColumn } from "./point-columns.js";
import { type Access, accessOf, Server, SERVER_PARAMETERS } from "./server.js";

const PARAMETERS = {
  ...SERVER_PARAMETERS,
  selector: p.listOf(p.text),
  begin: p.optional(p.text),
  end: p.optional(p.text),
  timeZone: p.timeZone,
  key: p.keyNames,
  location: p.withDefault(p.flag, false),
  valueType: p.optional(p.oneOf(...VALUE_TYPES, "mixed")),
  slices: p.optional(p.wholeNumber(1, 100_000)),
};

interface State {
  readonly access: Access;
  readonly unit: number;
  readonly valueType: ValueType | "mixed";
  readonly key: readonly string[];
  readonly location: boolean;
}

/** Both ends are included, as the server has it. Each of `requests` lists series of which no selector matches another. */
interface Part {
  readonly start: string;
  readonly end: string;
  readonly requests: readonly (readonly string[])[];
}

const SAMPLED_POINTS = 20_000;
const SAMPLED_REQUESTS = 8;
const SERIES_IN_REQUEST = 200;
/** A form may hold 200,000 bytes, and encoding can triple a name. */
const SELECTOR_BYTES = 50_000;
const SERIES_IN_TASK = 1000;

export const readWarp10: Connector<typeof PARAMETERS, State, Part> = {
  name: "readWarp10",
  description: "The points of the Warp 10 series that match a selector, from begin up to but without end.",
  inputs: 0,
  parameters: PARAMETERS,

  async open(args, { secrets, parallelism }) {
    const access = accessOf(args);
    const server = new Server(access, secrets);
    const found: string[] = [];
    for (const selector of args.selector)
      found.push(...(await server.find(selector)).map((text) => nameText(nameIn(server, text))));
    const names = [...new Set(found)].sort();
    const unit = await server.unit(args.serverUnit);

    const { begin, end } = p.spanBetween(args, "readWarp10");
    const firstFrom = (nanos: bigint): bigint => -floorDivide(-nanos, BigInt(unit));
    const [first, last] = [
      args.begin === undefined ? EARLIEST : firstFrom(begin),
      args.end === undefined ? LATEST : firstFrom(end) - 1n,
    ];
    // The server would swap reversed ends.
    const requests = first > last ? [] : requestsOf(names);
    const sample = await sampleOf(server, requests, first, last);
    const valueType = args.valueType ?? (sample.types.size > 1 ? "mixed" : ([...sample.types][0] ?? "double"));

    const groups = groupsOf(requests);
    const slices = args.slices ?? Math.ceil((2 * parallelism) / Math.max(1, groups.length));
    const cuts = Array.from(
      { length: slices - 1 },
      (_, at) => sample.oldest + ((sample.newest - sample.oldest + 1n) * BigInt(at + 1)) / BigInt(slices),
    );
    const starts = [...new Set([first, ...cuts.filter((cut) => cut > first && cut <= last)])].sort(ascending);
    const schema: Schema = [
      timeField(unit === 1),
      field("class", "string"),
      field("labels", mapOf("string", "string")),
      field("value", valueType === "mixed" ? MIXED : valueType),
      ...args.key.map((name) => field(name, "string")),
      ...(args.location ? [field("latitude", "double"), field("longitude", "double"), field("elevation", "long")] : []),
    ];
    return {
      schema: withoutClash(schema, "readWarp10", "Leave that label out of key; it is in labels."),
      summary: `readWarp10 ${access.url} ${args.selector.join(" ")}`,
      state: { access, unit, valueType, key: args.key, location: args.location },
      parts: starts.flatMap((start, at) =>
        groups.map((own) => ({ start: `${start}`, end: `${(starts[at + 1] ?? last + 1n) - 1n}`, requests: own })),
      ),
    };
  },

  async *run(state, { part, wanted, secrets }) {
    const server = new Server(state.access, secrets);
    const names = part.requests.flat().map((text) => parseName(text)!);
    const tableOf = tableMaker(state, names, wanted);
    for await (const points of pointsOf(server, part.requests, { start: part.start, end: part.end }))
      yield tableOf(points);
  },
};

function nameIn(server: Server, text: string): SeriesName {
  const name = parseName(text);
  if (name) return name;
  throw server.failure(`sent ${quote(text)}, which names no series. Check the url.`);
}

/** A selector also matches series with further labels, so only series with the same labels share a request. */
function requestsOf(names: readonly string[]): string[][] {
  const requests: string[][] = [];
  let [shape, bytes] = ["", 0];
  for (const name of names) {
    const own = name.replace(/^[^{]*|=[^,}]*/g, "");
    if (own !== shape || requests.at(-1)!.length === SERIES_IN_REQUEST || bytes + name.length > SELECTOR_BYTES)
      bytes = (requests.push([]), 0);
    requests.at(-1)!.push(name);
    [shape, bytes] = [own, bytes + name.length];
  }
  return requests;
}

function groupsOf(requests: readonly string[][]): string[][][] {
  const groups: string[][][] = [];
  let room = 0;
  for (const request of requests) {
    if (room < request.length) room = (groups.push([]), SERIES_IN_TASK);
    groups.at(-1)!.push(request);
    room -= request.length;
  }
  return groups;
}

/** Batches of the points of just these series, which are numbered through all the requests. */
async function* pointsOf(
  server: Server,
  requests: Part["requests"],
  range: Readonly<Record<string, string>>,
): AsyncGenerator<Points> {
  let [numbers, next] = [new Map<string, number>(), 0];
  const parser = new LineParser({
    seriesOf: (text) => numbers.get(nameText(nameIn(server, text))) ?? -1,
    fail(line) {
      throw line.startsWith("#")
        ? server.lateError(line)
        : server.failure(`sent ${quote(line)}, which is no whole point. Run the query again.`);
    },
  });
  for (const names of requests) {
    numbers = new Map(names.map((name) => [name, next++]));
    const selector = [...new Set(names.map((name) => selectorOf(parseName(name)!)))].join(" ");
    for await (const chunk of server.fetch({ selector, ...range })) yield* parser.push(chunk);
    parser.endReply();
  }
  yield parser.take();
}

/** The types among some series' newest and oldest points, and the times between which to slice. */
async function sampleOf(
  server: Server,
  all: readonly string[][],
  first: bigint,
  last: bigint,
): Promise<{ types: Set<ValueType>; oldest: bigint; newest: bigint }> {
  const step = Math.ceil(all.length / SAMPLED_REQUESTS);
  const requests = all.filter((_, at) => at % step === 0);
  const sample = { types: new Set<ValueType>(), oldest: last, newest: first };
  const take = async (range: Readonly<Record<string, string>>): Promise<void> => {
    for await (const { count, times, types } of pointsOf(server, requests, range)) {
      new BigInt64Array(times.buffer, 0, count).forEach((time, row) => {
        if (time < first || time > last) return;
        sample.types.add(VALUE_TYPES[types[row]!]!);
        [sample.oldest, sample.newest] = [smaller(sample.oldest, time), larger(sample.newest, time)];
      });
    }
  };
  await take({
    start: `${first}`,
    end: `${last}`,
    count: `${Math.ceil(SAMPLED_POINTS / Math.max(1, requests.flat().length))}`,
  });
  // Some stores refuse this. The slices are then less even, but no point is lost.
  await take({ start: `${first}`, end: `${first}`, "boundary.post": "1" }).catch(() => {
    if (first > EARLIEST) sample.oldest = first;
  });
  return sample.types.size > 0 ? sample : { ...sample, oldest: first, newest: first - 1n };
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
    (points: Points) => valueColumn(points, checkedType(points, state.valueType, names)),
    ...state.key.map((key) => bySeries(texts(({ labels }) => labels.find(([name]) => name === key)?.[1]))),
    ...(state.location ? ([0, 1, 2] as const) : []).map((part) => (points: Points) => placeColumn(points, part)),
  ];
  return (points) => ({
    length: points.count,
    columns: makers.map((make, index) => (wanted.includes(index) ? make(points) : nullColumn(points.count))),
  });
}

function checkedType(
  { count, types, series }: Points,
  type: State["valueType"],
  names: readonly SeriesName[],
): State["valueType"] {
  const expected = VALUE_TYPES.indexOf(type as ValueType);
  const other = type === "mixed" ? -1 : types.subarray(0, count).findIndex((own) => own !== expected);
  if (other < 0) return type;
  throw new SparkflintError(
    "TYPE_MISMATCH",
    `The series ${nameText(names[series[other]!]!)} has a ${VALUE_TYPES[types[other]!]} among points of the type ${type}. Pass valueType: "mixed".`,
  );
}
