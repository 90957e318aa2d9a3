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
import { type Naming, seriesIn } from "./row-names.js";
import { hasValue, Lines, valueWriter } from "./write-lines.js";

/** How rows become points. Numbers are positions in the schema. */
export interface Mapping extends Naming {
  /** The nanoseconds in the server's unit. */
  readonly unit: number;
  readonly value: number;
  readonly place: readonly number[] | undefined;
  readonly keep: "first" | "last" | undefined;
  readonly maxRequestBytes: number;
}

/** Each body is valid until the next is asked for. Nothing is given before all the rows have been checked. */
export function* requestsFor(
  rows: Table,
  mapping: Mapping,
  mostPoints: number,
): Generator<{ text: Buffer; count: number }> {
  const { names, seriesOfRow } = seriesIn(rows, mapping);
  const ticks = ticksOf(rows, mapping);
  const order = pointOrder(rows, mapping, ticks, names, seriesOfRow);
  const words = new Int32Array(ticks.buffer, ticks.byteOffset, 2 * ticks.length);
  const writeValue = valueWriter(rows.columns[mapping.value]!, mapping.schema[mapping.value]!.type);
  const placeOf = mapping.place && placeReader(rows, mapping.schema, mapping.place, order);
  if (order.length > 0) warnOfMixedText(rows, mapping, order[0]!);

  const lines = new Lines();
  let [count, current] = [0, -1];
  for (let at = 0; at < order.length; at++) {
    const row = order[at]!;
    const continues = seriesOfRow[row] === current;
    if (continues) lines.add("=");
    lines.addLong(words, row);
    lines.add(placeOf ? placeOf(row) : "// ");
    if (!continues) lines.add(`${names[(current = seriesOfRow[row]!)]} `);
    writeValue(lines, row);
    lines.add("\n");
    if (++count < mostPoints && lines.length < mapping.maxRequestBytes && at + 1 < order.length) continue;
    yield { text: lines.take(), count };
    [count, current] = [0, -1];
  }
}

/** Times in the server's unit. */
function ticksOf(rows: Table, { schema, unit }: Mapping): BigInt64Array {
  const [own, theirs] = [hasNanoseconds(schema) ? 1n : 1000n, BigInt(unit)];
  if (own === theirs) return timesOf(rows);
  return timesOf(rows).map((time) => {
    if ((time * own) % theirs === 0n) return (time * own) / theirs;
    throw new SparkflintError(
      "INVALID_TIME",
      `The time ${formatInstant(time * own)} is finer than the server's unit of ${unit} ns. ` +
        'Pass keep: "first" or "last" to round times down, and keep one row where several then fall together.',
    );
  });
}

/** The rows that have a value, series by series, and of those at one time only one. */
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
    if (before < 0 || seriesOfRow[before] !== seriesOfRow[row] || ticks[before]! !== ticks[row]!) order[count++] = row;
    else if (keep === "last") order[count - 1] = row;
    else if (!keep) {
      throw new SparkflintError(
        "INVALID_VALUE",
        `The series ${names[seriesOfRow[row]!]} has two rows at ${formatInstant(ticks[row] * BigInt(unit))}, and Warp 10 holds one. ` +
          'Name the columns that tell them apart in key, or pass keep: "first" or "last".',
      );
    }
  }
  warnWithCount(
    "ROWS_DROPPED",
    "Rows at the time of another in their series were dropped, as keep allows",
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
function placeReader(
  rows: Table,
  schema: Schema,
  place: readonly number[],
  order: Int32Array,
): (row: number) => string {
  const [latitudes, longitudes] = place.map((index) => toDoubles(rows.columns[index]!, schema[index]!.type));
  const elevationAt = valueReader(rows.columns[place[2]!]!, schema[place[2]!]!.type);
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
    const isPlaced = !Number.isNaN(latitudes![row]! + longitudes![row]!);
    // The server rounds down to a grid, so a place that it gave stays in its cell only with every digit.
    return `/${isPlaced ? `${latitudes![row]}:${longitudes![row]}` : ""}/${(elevationAt(row) as bigint | null) ?? ""} `;
  };
}
