// Rows in time order, as the bodies of update requests.
import { groupRows } from "../../engine/columns/groups.js";
import { toDoubles } from "../../engine/columns/numbers.js";
import { valueReader } from "../../engine/values/read-values.js";
import type { Table } from "../../engine/columns/table.js";
import { invertPermutation } from "../../engine/columns/take.js";
import { SparkflintError } from "../../engine/errors.js";
import { formatInstant } from "../../engine/time/calendar.js";
import { timesOf } from "../../engine/columns/times.js";
import { familyOf } from "../../engine/types/data-type.js";
import { hasNanoseconds, type Schema } from "../../engine/types/schema.js";
import { warn, warnWithCount } from "../../engine/warnings.js";
import { msg, option } from "../../engine/wording.js";
import { type Naming, nameSeries } from "./row-names.js";
import { hasValue, Lines, valueWriter } from "./write-lines.js";

/** How rows become points. Numbers are positions in the schema. */
export interface Mapping extends Naming {
  /** The nanoseconds in the server's unit. */
  readonly unit: number;
  readonly value: number;
  /** The latitude, the longitude and the elevation. */
  readonly location: readonly number[] | undefined;
  readonly keep: "first" | "last" | undefined;
  readonly maxRequestBytes: number;
}

const KEEP_ONE = option("keep", "first", "last");

/** Each body is valid until the next is asked for. Nothing is given before all the rows have been checked. */
export function* requestsFor(
  rows: Table,
  mapping: Mapping,
  mostPoints: number,
): Generator<{ text: Buffer; count: number }> {
  const { names, seriesOfRow } = nameSeries(rows, mapping);
  const ticks = toServerUnit(rows, mapping);
  const order = pointOrder(rows, mapping, ticks, names, seriesOfRow);
  const words = new Int32Array(ticks.buffer, ticks.byteOffset, 2 * ticks.length);
  const writeValue = valueWriter(rows.columns[mapping.value]!, mapping.schema[mapping.value]!.type);
  const locationText = mapping.location && locationReader(rows, mapping.schema, mapping.location, order);
  if (order.length > 0) warnOfMixedText(rows, mapping, order[0]!);

  const lines = new Lines();
  let count = 0;
  /** The series of the request's last line. */
  let current = -1;
  for (let at = 0; at < order.length; at++) {
    const row = order[at]!;
    const continues = seriesOfRow[row] === current;
    if (continues) lines.add("=");
    lines.addLong(words, row);
    lines.add(locationText ? locationText(row) : "// ");
    current = seriesOfRow[row]!;
    if (!continues) lines.add(`${names[current]} `);
    writeValue(lines, row);
    lines.add("\n");
    count++;
    if (count < mostPoints && lines.length < mapping.maxRequestBytes && at + 1 < order.length) continue;
    yield { text: lines.take(), count };
    count = 0;
    current = -1;
  }
}

function toServerUnit(rows: Table, { schema, unit }: Mapping): BigInt64Array {
  const [ours, theirs] = [hasNanoseconds(schema) ? 1n : 1000n, BigInt(unit)];
  if (ours === theirs) return timesOf(rows);
  return timesOf(rows).map((time) => {
    if ((time * ours) % theirs === 0n) return (time * ours) / theirs;
    throw new SparkflintError(
      "INVALID_TIME",
      msg`The time ${formatInstant(time * ours)} is finer than the server's unit of ${unit} ns. Pass ${KEEP_ONE} to round times down, and keep one row where several then fall together.`,
    );
  });
}

/** The rows to write, series by series: those that have a value, and only one for each time of a series. */
function pointOrder(
  rows: Table,
  { value, keep, unit }: Mapping,
  ticks: BigInt64Array,
  names: string[],
  seriesOfRow: Int32Array,
): Int32Array {
  const order = invertPermutation(groupRows(seriesOfRow, names.length).positions);
  const values = rows.columns[value]!;
  let [count, valued] = [0, 0];
  for (let at = 0; at < order.length; at++) {
    const row = order[at]!;
    if (!hasValue(values, row)) continue;
    valued++;
    const before = count > 0 ? order[count - 1]! : -1;
    const repeats = before >= 0 && seriesOfRow[before] === seriesOfRow[row] && ticks[before] === ticks[row];
    if (!repeats) order[count++] = row;
    else if (keep === "last") order[count - 1] = row;
    else if (!keep) {
      throw new SparkflintError(
        "INVALID_VALUE",
        msg`The series ${names[seriesOfRow[row]!]!} has two rows at ${formatInstant(ticks[row]! * BigInt(unit))}, and Warp 10 holds one. Name the columns that tell them apart in ${option("key")}, or pass ${KEEP_ONE}.`,
      );
    }
  }
  warnWithCount(
    "ROWS_DROPPED",
    msg`Rows at the time of another in their series were dropped, as ${option("keep")} allows`,
    valued - count,
  );
  return order.subarray(0, count);
}

/** A CSV file holds a mixed value as JSON, which does not tell it from a string. */
function warnOfMixedText(rows: Table, { schema, value }: Mapping, row: number): void {
  const { type } = schema[value]!;
  if (familyOf(type) !== "string") return;
  if (/^\{"long":[^,]*,"double":[^,]*,"boolean":/.test(valueReader(rows.columns[value]!, type)(row) as string))
    warn(
      "WARP10_DIFFERS",
      "The values look like mixed ones that a CSV file has turned into text, and are written as strings. " +
        "Copy such points through Parquet.",
    );
}

/** Checks the locations of the rows in `order` first. */
function locationReader(
  rows: Table,
  schema: Schema,
  location: readonly number[],
  order: Int32Array,
): (row: number) => string {
  const [latitudes, longitudes] = location.map((index) => toDoubles(rows.columns[index]!, schema[index]!.type));
  const elevationAt = valueReader(rows.columns[location[2]!]!, schema[location[2]!]!.type);
  let [halves, wrapped] = [0, 0];
  for (const row of order) {
    const [latitude, longitude] = [latitudes![row]!, longitudes![row]!];
    // The server would store another place.
    if (Math.abs(latitude) > 90 || Math.abs(longitude) > 360)
      throw new SparkflintError(
        "INVALID_VALUE",
        `A row has the latitude ${latitude} and the longitude ${longitude}, which is no place. ` +
          "Give both in degrees, and check that they are not swapped.",
      );
    if (Number.isNaN(latitude) !== Number.isNaN(longitude)) halves++;
    else if (Math.abs(longitude) > 180) wrapped++;
  }
  warnWithCount("WARP10_DIFFERS", "Points with only one of latitude and longitude were written with neither", halves);
  warnWithCount("WARP10_DIFFERS", "Longitudes beyond ±180 will be read back as the same meridian within it", wrapped);
  return (row) => {
    const hasPosition = !Number.isNaN(latitudes![row]! + longitudes![row]!);
    // Every digit is written. The server rounds down to a grid, so with fewer a copied point could move to the next cell.
    return `/${hasPosition ? `${latitudes![row]}:${longitudes![row]}` : ""}/${(elevationAt(row) as bigint | null) ?? ""} `;
  };
}
