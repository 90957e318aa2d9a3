import type { Column } from "../columns/column.js";
import { encodeKeys } from "../columns/keys.js";
import { presenceFlags } from "../columns/numbers.js";
import { type Table, tableOf } from "../columns/table.js";
import { takeColumn } from "../columns/take.js";
import type { RowSets } from "../digests/edge-rows.js";
import { needsAround } from "../digests/nearest-rows.js";
import { columnIndices, joinKeyColumns } from "../parameters/input-columns.js";
import { defineOperator, type Operator, allColumns } from "./operator.js";
import * as p from "../parameters/parameters.js";
import { toDistance, timeWordsOf } from "../columns/times.js";
import type { Field } from "../types/data-type.js";
import { nanosecondsField, type Schema, withoutClash } from "../types/schema.js";
import { type Direction, matchRows } from "./asof-match.js";
import { msg, option } from "../wording.js";
import { byJoinKey } from "./filters.js";

const SIDES = {
  key: p.keyNames,
  leftAlias: p.optional(p.text, "Renames the left columns, other than `time` and the key, to `<alias>_<name>`."),
  rightAlias: p.optional(p.text, "Renames the right columns, other than the key, to `<alias>_<name>`."),
};

const TOLERANCE = p.withDefault(p.duration, 0, "How far apart the two times may be, such as `5s`.");

/** sparklyr.flint's directions read as "left time OP right time". */
const COMPARISONS: Readonly<Record<string, Direction>> = {
  ">=": "backward",
  ">": "backward",
  "<=": "forward",
  "<": "forward",
};

interface Join extends p.Parsed<typeof SIDES> {
  readonly direction: Direction;
  readonly strict: boolean;
  readonly tolerance: bigint | undefined;
  readonly rightTime?: string | undefined;
  readonly skipNulls?: boolean;
}

export const leftJoin = defineOperator(
  {
    name: "leftJoin",
    description: "Adds the last right row at or before each left row, within the tolerance.",
    inputs: ["left", "right"],
    parameters: { tolerance: TOLERANCE, ...SIDES },
  },
  (args, left, right) => bindJoin("leftJoin", { ...args, direction: "backward", strict: false }, left, right),
);

export const futureLeftJoin = defineOperator(
  {
    name: "futureLeftJoin",
    description: "Adds the first right row at or after each left row, within the tolerance.",
    inputs: ["left", "right"],
    parameters: {
      tolerance: TOLERANCE,
      ...SIDES,
      strictLookahead: p.withDefault(p.flag, false, "Leaves out equal times."),
    },
  },
  (args, left, right) =>
    bindJoin("futureLeftJoin", { ...args, direction: "forward", strict: args.strictLookahead }, left, right),
);

export const asofJoin = defineOperator(
  {
    name: "asofJoin",
    description: "Adds to each left row the nearest right row in a direction.",
    inputs: ["left", "right"],
    parameters: {
      direction: p.withDefault(
        p.oneOf("backward", "forward", "nearest", ">=", "<=", "<", ">"),
        "backward",
        "Where to look. `nearest` prefers the earlier row at equal distances. A comparison reads `left time OP right time`.",
      ),
      strict: p.withDefault(p.flag, false, "Leaves out equal times."),
      tolerance: p.optional(p.duration, "How far apart the two times may be, such as `5s`. By default any distance."),
      ...SIDES,
      rightTime: p.optional(p.newColumnName, "Adds the matched row's time, as a long of nanoseconds, under this name."),
      skipNulls: p.withDefault(p.flag, false, "Takes each right column's nearest value that is neither null nor NaN."),
    },
  },
  (args, left, right) => {
    if (args.skipNulls && args.rightTime !== undefined) {
      throw p.invalid(
        msg`With ${option("skipNulls")} each column may come from another row, so there is no one ${option("rightTime")}. Leave one of them out.`,
      );
    }
    const direction = COMPARISONS[args.direction] ?? (args.direction as Direction);
    const strict = args.strict || args.direction === "<" || args.direction === ">";
    return bindJoin("asofJoin", { ...args, direction, strict }, left, right);
  },
);

function bindJoin(name: string, join: Join, left: Schema, right: Schema): Operator {
  const keys = joinKeyColumns(left, right, join.key, name);
  const values = [...right.keys()].filter((index) => index > 0 && !join.key.includes(right[index]!.name));
  const aliased = (column: Field, alias: string | undefined): Field =>
    alias === undefined || join.key.includes(column.name) ? column : { ...column, name: `${alias}_${column.name}` };
  const schema = [
    left[0]!,
    ...left.slice(1).map((column) => aliased(column, join.leftAlias)),
    ...values.map((index) => ({ ...aliased(right[index]!, join.rightAlias), nullable: true })),
    ...(join.rightTime === undefined ? [] : [nanosecondsField(join.rightTime)]),
  ];
  const taken = join.rightTime === undefined ? values : [...values, 0];
  const eligibleRows: RowSets = (rows) =>
    taken.map((index) => (join.skipNulls ? presenceFlags(rows.columns[index]!, right[index]!.type) : undefined));
  const rightNeeds = needsAround(join, keys[1], eligibleRows);
  const rule = { ...join, tolerance: join.tolerance === undefined ? undefined : toDistance(join.tolerance) };

  function matchedColumns(leftRows: Table, rightRows: Table): Column[] {
    const { ids, count } = encodeKeys([leftRows, rightRows], keys);
    const leftSide = { times: timeWordsOf(leftRows), keys: ids[0]! };
    const rightSide = { times: timeWordsOf(rightRows), keys: ids[1]! };
    let wholeRows: Int32Array | undefined;
    return eligibleRows(rightRows).map((eligible, position) => {
      const match = (): Int32Array => matchRows(leftSide, rightSide, count, rule, eligible);
      return takeColumn(rightRows.columns[taken[position]!]!, eligible ? match() : (wholeRows ??= match()));
    });
  }

  return {
    schema: withoutClash(
      schema,
      name,
      msg`Set ${option("leftAlias")} or ${option("rightAlias")} to prefix one side's columns, or list them in ${option("key")}.`,
    ),
    passThrough: allColumns(left),
    filters: [allColumns(left), byJoinKey(keys)],
    reads: (wanted) => [
      columnIndices(keys[0]),
      [
        ...wanted.filter((index) => index >= left.length).map((index) => taken[index - left.length]!),
        ...columnIndices(keys[1]),
      ],
    ],
    needs: (served) => [[{ span: served }], rightNeeds(served)],
    run: ([leftRows, rightRows]) => tableOf([...leftRows!.columns, ...matchedColumns(leftRows!, rightRows!)]),
  };
}
