import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { fixedColumn } from "../../engine/columns/column.js";
import { decodeTable } from "../../engine/arrow/ipc.js";
import { concatTables, sliceTable, type Table, tableOf } from "../../engine/columns/table.js";
import { quote, SparkflintError } from "../../engine/errors.js";
import * as p from "../../engine/parameters/parameters.js";
import type { Plan } from "../../engine/plan/plan.js";
import { prepareSource, SOURCE_PARAMETERS } from "../../engine/plan/source.js";
import { countBefore } from "../../engine/time/span.js";
import { timesOf } from "../../engine/columns/times.js";
import {
  type DataType,
  familyOf,
  field,
  type Field,
  isIntegral,
  isNumeric,
  shapeOf,
  typeText,
} from "../../engine/types/data-type.js";
import { columnIndex, fieldNames, type Schema } from "../../engine/types/schema.js";
import { msg, option, type Wording } from "../../engine/wording.js";
import type { Connector } from "../connector.js";
import { LOCATION_FIELDS } from "./point-columns.js";
import { type Access, serverAccess, Server, SERVER_PARAMETERS } from "./server.js";
import { type Mapping, requestsFor } from "./updates.js";
import { isWritable } from "./write-lines.js";

/** An option of a source that stays text here, since it goes into the plan that makes a series of the table. */
function passedOn(name: "timeUnit" | "dateFormat" | "timeZone"): p.Parameter<string | undefined> {
  return { ...SOURCE_PARAMETERS[name], parse: p.optional(p.text).parse };
}

const PARAMETERS = {
  ...SERVER_PARAMETERS,
  class: p.optional(p.text, "The class of every point."),
  classColumn: p.optional(p.columnName, "The column that holds each point's class. By default the one named class."),
  labels: p.withDefault(p.byName(p.text), {}, "Labels of every point."),
  key: p.optional(
    p.columnNames,
    "Columns that become labels. A map or a struct of strings gives all its entries, and a null gives no label. " +
      "By default the one named labels, if there is one.",
  ),
  valueColumn: p.withDefault(p.columnName, "value", "The column that holds each point's value."),
  location: p.withDefault(p.flag, false, "Also writes the columns `latitude`, `longitude` and `elevation`."),
  keep: p.optional(
    p.oneOf("first", "last"),
    "Rounds times down to the server's unit, and keeps this one of a series' rows at one time. " +
      "By default a finer time, or two such rows, is an error.",
  ),
  maxPointsPerSecond: p.optional(
    p.numberIn(1, Infinity),
    "The most for all tasks together. By default there is no limit.",
  ),
  maxRequestBytes: p.withDefault(p.wholeNumber(1, 1 << 28), 4 << 20, "The size of a request, before compression."),
  timeColumn: p.optional(p.columnName, "The column that holds each point's time. By default the one named time."),
  timeUnit: passedOn("timeUnit"),
  sequence: SOURCE_PARAMETERS.sequence,
  dateFormat: passedOn("dateFormat"),
  timeZone: passedOn("timeZone"),
  invalidTimes: SOURCE_PARAMETERS.invalidTimes,
};

interface State {
  readonly access: Access;
  readonly mapping: Mapping;
  readonly maxPointsPerSecond: number | undefined;
}

export const writeWarp10: Connector<typeof PARAMETERS, State> = {
  name: "writeWarp10",
  description: "Writes each row as a point to Warp 10, and gives the number of points for each partition.",
  inputs: ["table"],
  parameters: PARAMETERS,

  async open(args, { schemas, secrets }) {
    const { timeColumn, timeUnit, sequence, dateFormat, timeZone, invalidTimes } = args;
    const options = { timeColumn, timeUnit, sequence, dateFormat, timeZone, invalidTimes };
    const { schema } = prepareSource(options, "writeWarp10")(schemas[0]!);
    const columns = findColumns(args, schema);
    const access = serverAccess(args);
    const server = new Server(access, secrets);
    // A wrong token shows here, where no task is retried.
    await server.update(gzipSync(""));
    const unit = await server.unit(args.serverUnit);

    // The table is made a series first, which brings all the rows of one time to one task.
    const floor = { kind: "call", operator: "floorTime", args: { step: `${unit}ns` }, inputs: [0] } as const;
    const before: Plan = [{ kind: "source", input: 0, options }, ...(args.keep ? [floor] : [])];
    const { keep, maxRequestBytes, maxPointsPerSecond } = args;
    const mapping = { ...columns, schema, unit, keep, maxRequestBytes };
    return {
      schema: [field("points", "long")],
      summary: `writeWarp10 ${access.url}`,
      state: { access, mapping, maxPointsPerSecond },
      before,
      isSink: true,
    };
  },

  async *run({ access, mapping, maxPointsPerSecond = Infinity }, { input, secrets, tasksAtOnce }) {
    const server = new Server(access, secrets);
    const rate = maxPointsPerSecond / tasksAtOnce;
    let points = 0;
    for (const rows of wholeCycles(input)) {
      // A request of more than a second's points would come as a burst.
      for (const { text, count } of requestsFor(rows, mapping, Math.ceil(rate))) {
        const paced = sleep((1000 * count) / rate);
        await server.update(gzipSync(text, { level: 1 }));
        await paced;
        points += count;
      }
    }
    yield tableOf([fixedColumn(BigInt64Array.of(BigInt(points)))]);
  },
};

/** Finds the columns that the options name, and checks their types. */
function findColumns(
  args: p.Parsed<typeof PARAMETERS>,
  schema: Schema,
): Pick<Mapping, "className" | "labels" | "labelColumns" | "value" | "location"> {
  const find = (name: string, role: Wording, fits: (type: DataType) => boolean, expected: string): number => {
    const index = columnIndex(schema, name, msg`writeWarp10's ${role}`);
    if (fits(schema[index]!.type)) return index;
    throw new SparkflintError(
      "TYPE_MISMATCH",
      msg`writeWarp10's ${role} ${quote(name)} has the type ${typeText(schema[index]!.type)}. Cast it to ${expected}.`,
    );
  };
  if (args.class !== undefined && args.classColumn !== undefined)
    throw p.invalid(msg`writeWarp10 got both ${option("class")} and ${option("classColumn")}. Give one of the two.`);
  const classRole = msg`${option("classColumn")} (or give a constant as ${option("class")})`;
  const key = args.key ?? fieldNames(schema).filter((name) => name === "labels");
  const findLocation = ({ name, type }: Field): number =>
    find(name, option("location"), type === "long" ? isIntegral : isNumeric, "a number; elevation to long");
  return {
    className: args.class ?? find(args.classColumn ?? "class", classRole, isText, "string"),
    labels: [...args.labels],
    labelColumns: key.map((name) => find(name, option("key"), holdsLabels, "string")),
    value: find(args.valueColumn, option("valueColumn"), isWritable, "double, long, boolean, string or binary"),
    location: args.location ? LOCATION_FIELDS.map(findLocation) : undefined,
  };
}

function isText(type: DataType): boolean {
  return familyOf(type) === "string";
}

function holdsLabels(type: DataType): boolean {
  const shape = shapeOf(type);
  if (shape.family === "struct") return shape.fields.every((member) => isText(member.type));
  if (shape.family === "map") return isText(shape.key) && isText(shape.value);
  return isText(type) || isIntegral(type) || type === "boolean" || type === "date";
}

/** The same rows, with those of one time never in two tables. */
function* wholeCycles(batches: Iterable<Uint8Array>): Generator<Table> {
  let held: Table[] = [];
  for (const bytes of batches) {
    const rows = decodeTable(bytes);
    const start = countBefore(timesOf(rows), timesOf(rows).at(-1) ?? 0n);
    if (start > 0) {
      yield concatTables([...held, sliceTable(rows, 0, start)]);
      held = [];
    }
    held.push(sliceTable(rows, start, rows.length));
  }
  if (held.length > 0) yield concatTables(held);
}
