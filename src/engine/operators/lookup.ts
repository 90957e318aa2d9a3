import { encodeKeys, type Key } from "../columns/keys.js";
import { pickColumns, type Table, tableBytes, tableOf, takeRows } from "../columns/table.js";
import { takeInts } from "../columns/take.js";
import { quote, SparkflintError } from "../errors.js";
import { checkBroadcastSize } from "../joins/broadcast-limit.js";
import { columnIndices } from "../parameters/input-columns.js";
import { noteMatches } from "../measures.js";
import * as p from "../parameters/parameters.js";
import { ALL_TIME } from "../time/span.js";
import { columnIndex, type Schema } from "../types/schema.js";
import { rowReader } from "../values/read-values.js";
import { msg, option } from "../wording.js";
import { joinColumns } from "./join-columns.js";
import { allColumns, defineOperator } from "./operator.js";

const LOOKUP = {
  name: "lookup",
  description: "Adds the other columns of a small table without time, from the row that has the same key.",
  inputs: ["series", "table"],
  broadcastInput: "table",
  parameters: {
    key: {
      ...p.keyNames,
      doc: "The columns by which rows match. The table may hold each key once. Null matches null.",
    },
    rightAlias: p.optional(p.text, "Renames the table's columns, other than the key, to `<alias>_<name>`."),
  },
};

const CLASH_CURE = msg`Set ${option("rightAlias")} to prefix the table's columns, or list them in ${option("key")}.`;

/** The table's first column stands in for a time. */
export const lookup = defineOperator(LOOKUP, (args, series, table) => {
  // So that an error lists the user's columns alone.
  for (const name of args.key) columnIndex(table.slice(1), name, "lookup's key in the table");
  const { schema, keys, taken, rightColumnsFor } = joinColumns("lookup", args, series, table, CLASH_CURE);
  return {
    schema,
    passThrough: allColumns(series),
    // A filter on the table could hide a key that it holds twice.
    filters: [allColumns(series), []],
    reads: (wanted) => [columnIndices(keys[0]), rightColumnsFor(wanted)],
    needs: (served) => [[{ span: served }], [{ span: ALL_TIME }]],
    run([rows, entries]) {
      checkBroadcastSize(tableBytes(entries!));
      const { ids, count } = encodeKeys([rows!, entries!], keys);
      const entryKeys = ids[1]!;
      const entryOfKey = new Int32Array(count).fill(-1);
      for (let entry = 0; entry < entryKeys.length; entry++) {
        if (entryOfKey[entryKeys[entry]!]! >= 0) throw repeatedKey(entries!, table, keys[1], entry);
        entryOfKey[entryKeys[entry]!] = entry;
      }
      const values = { length: entries!.length, columns: pickColumns(entries!, taken) };
      const matches = takeInts(entryOfKey, ids[0]!, true);
      noteMatches((row) => matches[row]! >= 0);
      return tableOf([...rows!.columns, ...takeRows(values, matches).columns]);
    },
  };
});

function repeatedKey(entries: Table, table: Schema, key: Key, entry: number): SparkflintError {
  if (key.length === 0)
    return p.invalid(msg`lookup's table has several rows. Name the columns to match them by in ${option("key")}.`);
  const indices = columnIndices(key);
  const fields = indices.map((index) => table[index]!);
  const value = quote(rowReader(pickColumns(entries, indices), fields)(entry));
  return new SparkflintError(
    "INVALID_VALUE",
    `lookup's table holds the key ${value} twice. Keep one row for each key, or match by more columns.`,
  );
}
