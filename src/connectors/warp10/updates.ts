// Rows in time order, as the bodies of update requests.
import {
  bytesColumn,
  type Column,
  fixedColumn,
  type ListColumn,
  nullColumn,
  viewOf,
} from "../../engine/columns/column.js";
import { groupRows } from "../../engine/columns/groups.js";
import { doublesOf } from "../../engine/columns/numbers.js";
import { valueReader } from "../../engine/columns/read-values.js";
import { type Table, tableOf } from "../../engine/columns/table.js";
import { inverseOf } from "../../engine/columns/take.js";
import { quote, SparkflintError } from "../../engine/errors.js";
import { groupByKey } from "../../engine/summarizers/carried.js";
import { formatInstant } from "../../engine/time/calendar.js";
import { timesOf } from "../../engine/time/times.js";
import { hasNanoseconds, type Schema } from "../../engine/types/schema.js";
import { inOrder, nameText } from "./names.js";
import { hasValue, Lines, valueWriter } from "./write-lines.js";

/** How rows become points. Numbers are positions in the schema. */
export interface Mapping {
  readonly schema: Schema;
  /** The nanoseconds in the server's unit. */
  readonly unit: number;
  /** A constant, or a column. */
  readonly className: string | number;
  readonly labels: readonly (readonly [string, string])[];
  readonly labelColumns: readonly number[];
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
  const placeOf = mapping.place && placeReader(rows, mapping.schema, mapping.place);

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
  const order = inverseOf(groupRows(seriesOfRow, names.length).positions);
  const values = rows.columns[value]!;
  let count = 0;
  for (let at = 0; at < order.length; at++) {
    const row = order[at]!;
    if (!hasValue(values, row)) continue;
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
  return order.subarray(0, count);
}

function seriesIn(
  rows: Table,
  { schema, className, labels, labelColumns }: Mapping,
): { names: string[]; seriesOfRow: Int32Array } {
  const naming = [...(typeof className === "number" ? [className] : []), ...labelColumns];
  const parts = naming.flatMap((index) => comparableParts(rows.columns[index]!));
  const key = parts.map((_, index) => ({ index: index + 1, type: "binary" }));
  const { groupOfRow, firstRows } = groupByKey(tableOf([nullColumn(rows.length), ...parts]), key);

  const readers = new Map(naming.map((index) => [index, valueReader(rows.columns[index]!, schema[index]!.type)]));
  const nameAt = (row: number): string => {
    const own = typeof className === "number" ? (readers.get(className)!(row) as string | null) : className;
    if (!own)
      throw new SparkflintError(
        "INVALID_VALUE",
        `A row has the class ${quote(own)}. Give every row a class, or leave such rows out.`,
      );
    const pairs = labelColumns.flatMap((index) => {
      const cell = readers.get(index)!(row);
      return cell instanceof Map
        ? [...(cell as Map<string, string | null>)]
        : [[schema[index]!.name, cell as string | null] as const];
    });
    const present = pairs.flatMap(([name, text]) => (text === null ? [] : [[name, String(text)] as const]));
    // The server sets this one itself, so it tells no two series apart.
    return nameText({
      className: own,
      labels: inOrder(new Map([...present, ...labels].filter(([name]) => name !== ".app"))),
    });
  };
  // Unlike cells may still name one series, as two maps in another order do.
  const numbers = new Map<string, number>();
  const seriesOfGroup = firstRows.map((row) => {
    const name = nameAt(row);
    return numbers.get(name) ?? numbers.set(name, numbers.size).size - 1;
  });
  return { names: [...numbers.keys()], seriesOfRow: groupOfRow.map((group) => seriesOfGroup[group]!) };
}

/** Flat columns in which two rows are equal only if their cells are. A map gives the lengths and the bytes of each side. */
function comparableParts(column: Column): Column[] {
  if (column.kind !== "list") return [column];
  const { offsets, items, valid }: ListColumn = column;
  return (items.kind === "struct" ? items.children : []).flatMap((side) => {
    if (side.kind !== "bytes") return [];
    const lengths = side.offsets
      .slice(1)
      .map((end, item) => (side.valid?.[item] === 0 ? -1 : end - side.offsets[item]!));
    return [
      bytesColumn(
        offsets.map((item) => side.offsets[item]!),
        side.bytes,
        valid,
      ),
      bytesColumn(
        offsets.map((item) => 4 * item),
        viewOf(fixedColumn(lengths), Uint8Array),
        valid,
      ),
    ];
  });
}

function placeReader(rows: Table, schema: Schema, place: readonly number[]): (row: number) => string {
  const [latitudes, longitudes] = place.map((index) => doublesOf(rows.columns[index]!, schema[index]!.type));
  const elevationAt = valueReader(rows.columns[place[2]!]!, schema[place[2]!]!.type);
  return (row) => {
    const isPlaced = !Number.isNaN(latitudes![row]! + longitudes![row]!);
    return `/${isPlaced ? `${latitudes![row]!.toFixed(10)}:${longitudes![row]!.toFixed(10)}` : ""}/${(elevationAt(row) as bigint | null) ?? ""} `;
  };
}
