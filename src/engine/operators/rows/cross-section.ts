// Where a value stands among those of its time and key. A range holds whole cycles, so nothing travels.
import { FIRST_FREE_SLOT } from "../../aggregation/aggregate.js";
import { NumericInput } from "../../aggregation/numeric-input.js";
import { uninitialized } from "../../columns/arena.js";
import type { Column } from "../../columns/column.js";
import { groupByKey, groupRows } from "../../columns/groups.js";
import type { Key } from "../../columns/keys.js";
import { doubleColumn, presenceFlags } from "../../columns/numbers.js";
import { type Table, tableOf } from "../../columns/table.js";
import { invertPermutation } from "../../columns/take.js";
import { timesOf } from "../../columns/times.js";
import {
  columnIndices,
  type InputColumn,
  keyColumns,
  numericColumn,
  orderedColumn,
} from "../../parameters/input-columns.js";
import * as p from "../../parameters/parameters.js";
import { spreadStates } from "../../statistics/variance.js";
import { field } from "../../types/data-type.js";
import type { Schema } from "../../types/schema.js";
import { defineOperator, type Operator } from "../operator.js";
import { appendingByKey } from "./keyed-columns.js";
import { ValueOrder } from "./value-order.js";

const key = { ...p.keyNames, doc: "The columns that divide the rows of one time into groups." };

/** Writes a result for each of members[start..end), which are the rows of one group that have a value. */
type GroupKernel = (members: Int32Array, start: number, end: number, results: Float64Array) => void;

function acrossCycles(
  name: string,
  input: Schema,
  source: InputColumn,
  { added, keyNames }: { added: string; keyNames: readonly string[] },
  kernelFor: (column: Column) => GroupKernel,
): Operator {
  const key = keyColumns(input, keyNames, `${name}'s key`);
  return {
    ...appendingByKey(name, input, key, [field(added, "double")]),
    reads: () => [columnIndices([...key, source])],
    run([rows]) {
      const column = rows!.columns[source.index]!;
      const { members, starts } = groupsInCycles(rows!, key, presenceFlags(column, source.type));
      const results = uninitialized(Float64Array, rows!.length).fill(NaN);
      const kernel = kernelFor(column);
      for (let group = 0; group + 1 < starts.length; group++)
        kernel(members, starts[group]!, starts[group + 1]!, results);
      return tableOf([...rows!.columns, doubleColumn(results)]);
    },
  };
}

/** The present rows of each time and key: group g is members[starts[g]..starts[g + 1]). */
function groupsInCycles(
  rows: Table,
  key: Key,
  present: Uint8Array | undefined,
): { members: Int32Array; starts: Int32Array } {
  const { groupOfRow, firstRows } = groupByKey(rows, key, timesOf(rows));
  // The missing rows form a last group, which is then left out.
  const missing = firstRows.length;
  if (present) for (let row = 0; row < present.length; row++) if (present[row] === 0) groupOfRow[row] = missing;
  const { positions, starts } = groupRows(groupOfRow, missing + 1);
  return { members: invertPermutation(positions), starts: starts.subarray(0, -1) };
}

const RANK = {
  name: "rank",
  description: "Adds `<column>_rank`, from 1, among the rows of one time and key. A missing value has no rank.",
  inputs: ["series"],
  parameters: {
    column: p.required(p.columnName, "A column of numbers, dates, timestamps or intervals."),
    key,
    descending: p.withDefault(p.flag, false, "Gives rank 1 to the greatest value."),
    ties: p.withDefault(
      p.oneOf("average", "min", "max", "dense"),
      "average",
      "Which of their places equal values share. With `dense` the next value has the next rank.",
    ),
    percent: p.withDefault(p.flag, false, "Divides by the number of ranked rows, or for `dense` of distinct values."),
  },
};

export const rank = defineOperator(RANK, (args, input) => {
  const source = orderedColumn(input, args.column, "rank");
  return acrossCycles("rank", input, source, { added: `${source.name}_rank`, keyNames: args.key }, (column) =>
    ranking(new ValueOrder(column, source.type, args.descending), args),
  );
});

function ranking(order: ValueOrder, { ties, percent }: p.Parsed<typeof RANK.parameters>): GroupKernel {
  const isDense = ties === "dense";
  // How far the shared rank lies from the first of the tied places to the last.
  const share = ties === "average" ? 0.5 : Number(ties === "max");
  return (members, start, end, ranks) => {
    order.sort(members, start, end);
    let distinct = 0;
    for (let first = start, next = start + 1; first < end; first = next++) {
      while (next < end && !order.precedes(members[first]!, members[next]!)) next++;
      distinct++;
      const shared = isDense ? distinct : first - start + 1 + share * (next - 1 - first);
      for (let at = first; at < next; at++) ranks[members[at]!] = shared;
    }
    if (percent) for (let at = start; at < end; at++) ranks[members[at]!]! /= isDense ? distinct : end - start;
  };
}

const STANDARDIZE = {
  name: "standardize",
  description:
    "Adds `<column>_standardized`: the value less the mean, over the sample standard deviation, among the rows of " +
    "one time and key.",
  inputs: ["series"],
  parameters: { column: p.required(p.columnName, "A column of numbers."), key },
};

export const standardize = defineOperator(STANDARDIZE, (args, input) => {
  const source = numericColumn(input, args.column, "standardize");
  const added = `${source.name}_standardized`;
  return acrossCycles("standardize", input, source, { added, keyNames: args.key }, (column) =>
    standardizing(new NumericInput(column, source.type)),
  );
});

const GROUP = FIRST_FREE_SLOT;
const SINGLE = GROUP + 1;

/** With the states of `zScore`, which lose no digits to a large offset. */
function standardizing(values: NumericInput): GroupKernel {
  const spreads = spreadStates(values, 0, 1, true);
  spreads.reserve(SINGLE + 1);
  return (members, start, end, scores) => {
    if (end - start < 2) return;
    spreads.clear(GROUP);
    for (let at = start; at < end; at++) spreads.add(GROUP, members[at]!);
    for (let at = start; at < end; at++) {
      spreads.clear(SINGLE);
      spreads.add(SINGLE, members[at]!);
      const score = spreads.standardScore(SINGLE, GROUP);
      if (Number.isFinite(score)) scores[members[at]!] = score;
    }
  };
}
