import { uninitialized } from "../../columns/arena.js";
import { type Column, nullColumn } from "../../columns/column.js";
import { concatColumns } from "../../columns/concat.js";
import { groupByKey, type Grouping } from "../../columns/groups.js";
import { encodeKeys } from "../../columns/keys.js";
import { pickColumns, type Table, tableOf } from "../../columns/table.js";
import { takeColumn, takeInts } from "../../columns/take.js";
import { timesOf } from "../../columns/times.js";
import { quote, SparkflintError } from "../../errors.js";
import { columnIndices, fieldLike, inputColumn, type InputColumn, keyColumns } from "../../parameters/input-columns.js";
import * as p from "../../parameters/parameters.js";
import { field, typeText } from "../../types/data-type.js";
import { withoutClash } from "../../types/schema.js";
import { buildColumn } from "../../values/build-column.js";
import { castColumn, isCastable } from "../../values/cast.js";
import { msg, option } from "../../wording.js";
import { byKey } from "../filters.js";
import { defineOperator } from "../operator.js";

/** The values in the result of one range, nulls included. As doubles they take about 1 GB. */
const MOST_CELLS = 100_000_000;

/** A number or a boolean stands for its text, which also names its column. */
const valueAsName = p.parameter("name", (value, role) =>
  typeof value === "string" || typeof value === "number" || typeof value === "boolean"
    ? String(value)
    : p.refuse(value, role, "text, numbers or booleans"),
);

const PIVOT = {
  name: "pivot",
  description: "One row for each time and key, with a column for each of the named values of `by`.",
  inputs: ["series"],
  parameters: {
    by: p.required(p.columnName, "The column whose value says to which new column a row belongs."),
    column: p.required(p.columnName, "The column that fills the new ones. Of several rows, the last wins."),
    names: p.required(p.listOf(valueAsName), "The values of `by` that get a column, in its order."),
    key: p.keyNames,
  },
};

export const pivot = defineOperator(PIVOT, ({ names, ...args }, input) => {
  const by = keyColumns(input, [args.by], msg`pivot's ${option("by")}`)[0]!;
  const source = inputColumn(input, args.column, "pivot");
  const key = keyColumns(input, args.key, "pivot's key");
  const schema = withoutClash(
    [
      input[0]!,
      ...key.map((column) => fieldLike(column, column.name)),
      ...names.map((name) => fieldLike(source, name)),
    ],
    "pivot",
    msg`Give each of ${option("names")} once, and none that the time or the key has.`,
  );
  const named = valuesNamed(names, by);
  const keyInResult = key.map((_, part) => 1 + part);
  return {
    schema,
    filters: [byKey(key, keyInResult)],
    reads: (wanted) => [columnIndices(wanted.some((index) => index > key.length) ? [...key, by, source] : key)],
    run([rows]) {
      const grouping = groupByKey(rows!, key, timesOf(rows!));
      const heads = pickColumns(rows!, [0, ...columnIndices(key)]).map((head) => takeColumn(head, grouping.firstRows));
      const values = rows!.columns[source.index]!;
      if (values.kind === "nulls")
        return tableOf([...heads, ...names.map(() => nullColumn(grouping.firstRows.length))]);
      return tableOf([...heads, ...spread(values, grouping, placesOfRows(rows!, by, named), names.length)]);
    },
  };
});

/** The names as one column of `by`'s type. */
function valuesNamed(names: readonly string[], by: InputColumn): Table {
  if (by.type === "void") return tableOf([nullColumn(names.length)]);
  const hasType = `${quote(by.name)} has the type ${typeText(by.type)}`;
  if (!isCastable("string", by.type)) {
    throw new SparkflintError(
      "TYPE_MISMATCH",
      `pivot cannot name columns after its values, since ${hasType}. Use text, numbers, booleans or dates.`,
    );
  }
  const values = names.map((name) => {
    try {
      return castColumn(buildColumn([name], "string", "A name"), field(by.name, "string"), by.type);
    } catch (error) {
      if (!(error instanceof SparkflintError)) throw error;
      throw p.invalid(msg`pivot's ${option("names")} holds ${quote(name)}, but ${hasType}. Give values of that type.`);
    }
  });
  const named = tableOf([concatColumns(values)]);
  // Ids are given out from 1, in order of first appearance.
  const ids = encodeKeys([named], [[{ index: 0, type: by.type }]]).ids[0]!;
  const repeated = ids.findIndex((id, at) => id !== at + 1);
  if (repeated < 0) return named;
  const both = `${quote(names[ids[repeated]! - 1])} and ${quote(names[repeated])}`;
  throw p.invalid(msg`pivot's ${option("names")} holds ${both}, which are one value, since ${hasType}. Give it once.`);
}

/** For each row, the place of its value of `by` among the named ones, or -1. */
function placesOfRows(rows: Table, by: InputColumn, named: Table): Int32Array {
  const { ids, count } = encodeKeys([rows, named], [[by], [{ index: 0, type: by.type }]]);
  const placeOfId = new Int32Array(count).fill(-1);
  ids[1]!.forEach((id, place) => (placeOfId[id] = place));
  // That is null's id, and null has no name.
  placeOfId[0] = -1;
  return takeInts(placeOfId, ids[0]!, true);
}

/** A column for each place, with a row for each group. */
function spread(values: Column, { groupOfRow, firstRows }: Grouping, places: Int32Array, width: number): Column[] {
  const height = firstRows.length;
  if (height * width > MOST_CELLS) {
    throw new SparkflintError(
      "TOO_LARGE",
      `pivot would give ${height} rows of ${width} values within one range of time, over the limit of ${MOST_CELLS} ` +
        "values. Give the rows common times with resample first, or make the ranges smaller with repartition(n).",
    );
  }
  const cells = uninitialized(Int32Array, height * width).fill(-1);
  for (let row = 0; row < places.length; row++)
    if (places[row]! >= 0) cells[places[row]! * height + groupOfRow[row]!] = row;
  return Array.from({ length: width }, (_, place) =>
    takeColumn(values, cells.subarray(place * height, (place + 1) * height)),
  );
}
