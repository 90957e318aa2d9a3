import type { Aggregate } from "../../aggregation/aggregate.js";
import { summarizeGrouping } from "../../aggregation/contexts.js";
import { uninitialized } from "../../columns/arena.js";
import { type Column, fixedColumn, viewOf } from "../../columns/column.js";
import { encodeKeys } from "../../columns/keys.js";
import { presenceFlags } from "../../columns/numbers.js";
import { concatTables, pickColumns, sliceTable, type Table, tableOf } from "../../columns/table.js";
import { takeColumn, takeInts } from "../../columns/take.js";
import { needsAround } from "../../digests/nearest-rows.js";
import { columnIndices, fieldLike, type InputColumn, keyColumns } from "../../parameters/input-columns.js";
import * as p from "../../parameters/parameters.js";
import { summarizers } from "../../summarizers/index.js";
import { rowsWithin } from "../../time/rows-in-span.js";
import { ALL_TIME, countBefore, span } from "../../time/span.js";
import { nanosecondsField, type Schema, withoutClash } from "../../types/schema.js";
import { msg, option } from "../../wording.js";
import { type Computation, defineOperator } from "../operator.js";
import { grouped } from "../summarize-groups.js";
import { RunRests } from "./run-digest.js";
import { findRuns, type RunRule } from "./runs.js";
import { endsWithARun } from "../stream-limits.js";

const SUMMARIZE_SESSIONS = {
  name: "summarizeSessions",
  description:
    "One summary for each run of a key's rows, at the time of its first row. `end` is the time of its last, in " +
    "nanoseconds.",
  inputs: ["series"],
  streamLimit: endsWithARun("session"),
  parameters: {
    summarizers,
    gap: p.optional(p.duration, "A pause longer than this starts a new run."),
    changes: p.optional(p.columnName, "A new run starts where this column differs from the row before."),
    key: p.keyNames,
  },
};

export const summarizeSessions = defineOperator(SUMMARIZE_SESSIONS, (args, input) => {
  const name = "summarizeSessions";
  if (args.gap === undefined && args.changes === undefined)
    throw p.invalid(msg`${name} cannot tell where a run ends. Give ${option("gap")}, ${option("changes")} or both.`);
  const shown = keyColumns(input, args.changes === undefined ? [] : [args.changes], msg`${name}' ${option("changes")}`);
  const rule = { gap: args.gap, changes: shown[0] };
  return { ...byRun(name, input, args.summarizers(input), { ...rule, keyNames: args.key, shown }), inputs: [0, 0] };
});

interface RunOptions extends RunRule {
  readonly keyNames: readonly string[];
  /** The columns that follow the key in the result. */
  readonly shown: readonly InputColumn[];
}

/**
 * A row for each run, made by the span in which it starts. It takes the series twice: for the span's rows with each
 * key's row before them, and for the rests of the runs that go on after it.
 */
export function byRun(name: string, input: Schema, aggregate: Aggregate, options: RunOptions): Computation {
  const { gap, changes, keyNames, shown } = options;
  const { key, schema, filters, reads } = grouped(name, input, aggregate, keyNames);
  const added = [...shown.map((column) => fieldLike(column, column.name)), nanosecondsField("end")];
  const rests = new RunRests({ gap, changes, key, width: input.length }, aggregate);
  const withRowsBefore = needsAround({ direction: "backward", tolerance: gap }, key);
  return {
    schema: withoutClash(
      schema.toSpliced(1 + key.length, 0, ...added),
      name,
      "Rename one, or leave it out of the key.",
    ),
    filters: [...filters!, ...filters!],
    reads(wanted) {
      const columns = [...reads(wanted)[0]!, ...columnIndices(changes ? [changes] : [])];
      return [columns, columns];
    },
    needs: (served) => [withRowsBefore(served), [{ span: span(served.end, ALL_TIME.end), digest: rests.digest }]],
    run([rows, later], served) {
      const { ids, count } = encodeKeys([rows!, later!], [key, key]);
      const { runOfRow, firstRows, lastRows, lastRunOfKey } = findRuns(rows!, ids[0]!, count, options);
      const runOfLater = takeInts(lastRunOfKey, ids[1]!, true);

      const ends = viewOf(takeColumn(rows!.columns[0]!, lastRows), BigInt64Array);
      rests.endsOf(later!).forEach((end, row) => (ends[runOfLater[row]!] = end));
      const grouping = { groupOfRow: joined(runOfRow, runOfLater), firstRows };
      const runs = tableOf([
        ...pickColumns(rows!, [0, ...columnIndices(key)]).map((column) => takeColumn(column, firstRows)),
        ...shown.map((column) => knownValues(rows!, column, firstRows)),
        fixedColumn(ends),
        ...summarizeGrouping(rests.context, concatTables([rows!, later!]), grouping),
      ]);
      // A run that starts before the span is another span's.
      return sliceTable(runs, countBefore(firstRows, rowsWithin(rows!, served)[0]), runs.length);
    },
  };
}

function joined(first: Int32Array, second: Int32Array): Int32Array {
  const both = uninitialized(Int32Array, first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** The column in the chosen rows, with null for NaN. */
function knownValues(rows: Table, { index, type }: InputColumn, chosen: Int32Array): Column {
  const values = takeColumn(rows.columns[index]!, chosen);
  return values.kind === "fixed" ? { ...values, valid: presenceFlags(values, type) } : values;
}
