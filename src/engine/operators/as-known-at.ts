import { uninitialized, zeros } from "../columns/arena.js";
import { encodeKeys } from "../columns/keys.js";
import { takeRows } from "../columns/table.js";
import { selectionVector } from "../columns/take.js";
import { timesOf } from "../columns/times.js";
import { factsOf } from "../joins/revisions.js";
import { knownAtColumn, timeReading } from "../joins/time-columns.js";
import { columnIndices, keyColumns } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { msg, option } from "../wording.js";
import { byKey } from "./filters.js";
import { defineOperator } from "./operator.js";

const AS_KNOWN_AT = {
  name: "asKnownAt",
  description: "Keeps, of the rows of one key and time, the last that was known at a given time.",
  inputs: ["series"],
  parameters: {
    column: p.required(p.columnName, "The column that says when each row became known."),
    at: p.required(p.instant, "Rows that became known after this time are left out."),
    key: p.keyNames,
    timeZone: { ...p.timeZone, doc: "The zone of `at`, where that names none." },
    times: timeReading,
  },
};

export const asKnownAt = defineOperator(AS_KNOWN_AT, (args, input) => {
  const key = keyColumns(input, args.key, "asKnownAt's key");
  const known = knownAtColumn(input, args.column, args.times, "asKnownAt", "column");
  const at = p.instantIn(args.timeZone, args.at, msg`asKnownAt's ${option("at")}`);
  return {
    schema: input,
    filters: [byKey(key)],
    reads: (wanted) => [[...wanted, ...columnIndices(key), known.index]],
    run([rows]) {
      const { ids, count } = encodeKeys([rows!], [key]);
      return takeRows(rows!, currentRows(factsOf(timesOf(rows!), ids[0]!, count), known.read(rows!), at));
    },
  };
});

function currentRows(facts: Int32Array, known: BigInt64Array, at: bigint): Int32Array {
  const current = uninitialized(Int32Array, facts.length).fill(-1);
  const isCurrent = zeros(Uint8Array, facts.length);
  for (let row = 0; row < facts.length; row++) {
    const earlier = current[facts[row]!]!;
    if (known[row]! > at || (earlier >= 0 && known[row]! < known[earlier]!)) continue;
    if (earlier >= 0) isCurrent[earlier] = 0;
    isCurrent[row] = 1;
    current[facts[row]!] = row;
  }
  return selectionVector(isCurrent);
}
