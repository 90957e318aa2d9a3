import { type Column, nullColumn } from "../columns/column.js";
import { encodeKeys } from "../columns/keys.js";
import { presenceFlags } from "../columns/numbers.js";
import { type Table, tableOf } from "../columns/table.js";
import { takeColumn } from "../columns/take.js";
import { timeWordsOf } from "../columns/times.js";
import type { Need } from "../digests/digest.js";
import type { RowSets } from "../digests/edge-rows.js";
import { needsAround } from "../digests/nearest-rows.js";
import { needsOfKnown, type RevisedSeries } from "../joins/known-needs.js";
import { KNOWN_AT, knownAtColumn, type KnownAtColumn, type TimeReading, timeReading } from "../joins/time-columns.js";
import { columnIndices } from "../parameters/input-columns.js";
import { noteMatches } from "../measures.js";
import * as p from "../parameters/parameters.js";
import { ALL_TIME, shifted, type Span, widthOf } from "../time/span.js";
import type { Schema } from "../types/schema.js";
import { msg, option } from "../wording.js";
import { knownMatcher } from "./asof-known.js";
import { type Direction, type Matcher, matchRows, type MatchRule } from "./asof-match.js";
import { byJoinKey, byWidenedJoinKey } from "./filters.js";
import { joinColumns, type JoinNames, RIGHT_TIME, SIDES } from "./join-columns.js";
import { allColumns, defineOperator, type Operator } from "./operator.js";
import { searchesAhead } from "./stream-limits.js";

const TOLERANCE = p.withDefault(p.duration, 0, "How far apart the two times may be, such as `5s`.");

/** sparklyr.flint's directions read as "left time OP right time". */
const COMPARISONS: Readonly<Record<string, Direction>> = {
  ">=": "backward",
  ">": "backward",
  "<=": "forward",
  "<": "forward",
};

interface Join extends JoinNames, MatchRule {
  readonly skipNulls?: boolean;
  readonly knownAt?: string | undefined;
  readonly rightTimes?: TimeReading;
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
    streamLimit: searchesAhead(msg`with a forward or nearest ${option("direction")}`, "tolerance"),
    columnsFrom: "right",
    parameters: {
      direction: p.withDefault(
        p.oneOf("backward", "forward", "nearest", ">=", "<=", "<", ">"),
        "backward",
        "Where to look. `nearest` prefers the earlier row at equal distances. A comparison reads `left time OP right time`.",
      ),
      strict: p.withDefault(p.flag, false, "Leaves out equal times."),
      tolerance: p.optional(p.duration, "How far apart the two times may be, such as `5s`. By default any distance."),
      ...SIDES,
      rightTime: RIGHT_TIME,
      skipNulls: p.withDefault(p.flag, false, "Takes each right column's nearest value that is neither null nor NaN."),
      offset: p.optional(
        p.signedDuration,
        "Matches at the left time plus this, such as `5s` or `-5s`. The direction and the tolerance count from there.",
      ),
      knownAt: KNOWN_AT,
      rightTimes: timeReading,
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
    const offset = args.offset ?? 0n;
    if (args.knownAt !== undefined && args.tolerance === undefined && (direction !== "backward" || offset !== 0n)) {
      throw p.invalid(
        msg`With ${option("knownAt")}, only a backward join with no ${option("offset")} can look any distance. Set ${option("tolerance")}.`,
      );
    }
    return bindJoin("asofJoin", { ...args, direction, strict, offset }, left, right);
  },
);

function bindJoin(name: string, join: Join, left: Schema, right: Schema): Operator {
  const { schema, keys, taken, rightColumnsFor } = joinColumns(name, join, left, right);
  const known = join.knownAt === undefined ? undefined : knownAtColumn(right, join.knownAt, join.rightTimes!, name);
  const eligibleRows: RowSets = (rows) =>
    taken.map((index) => (join.skipNulls ? presenceFlags(rows.columns[index]!, right[index]!.type) : undefined));
  const rightNeeds = needsOfRight(join, { key: keys[1], width: right.length, eligibleRows }, known);

  function matchedColumns(leftRows: Table, rightRows: Table): Column[] {
    const { ids, count } = encodeKeys([leftRows, rightRows], keys);
    const leftSide = { times: timeWordsOf(leftRows), keys: ids[0]! };
    const rightSide = { times: timeWordsOf(rightRows), keys: ids[1]! };
    const match: Matcher = known
      ? knownMatcher(leftSide, rightSide, count, join, known.read(rightRows))
      : (eligible) => matchRows(leftSide, rightSide, count, join, eligible);
    let wholeRows: Int32Array | undefined;
    return eligibleRows(rightRows).map((eligible, position) => {
      const column = rightRows.columns[taken[position]!]!;
      // A column that nothing reads is all null, and needs no match.
      if (column.kind === "nulls") return nullColumn(leftRows.length);
      const matches = eligible ? match(eligible) : (wholeRows ??= match());
      noteMatches((row) => matches[row]! >= 0);
      return takeColumn(column, matches);
    });
  }

  return {
    schema,
    passThrough: allColumns(left),
    filters: [allColumns(left), byJoinKey(keys)],
    streamFilters: [allColumns(left), byWidenedJoinKey(keys)],
    reads: (wanted) => [columnIndices(keys[0]), [...rightColumnsFor(wanted), ...(known ? [known.index] : [])]],
    needs: (served) => [[{ span: served }], rightNeeds(served)],
    run: ([leftRows, rightRows]) => tableOf([...leftRows!.columns, ...matchedColumns(leftRows!, rightRows!)]),
  };
}

/** From any time, moved by any offset, this reaches every other. */
const ANY_DISTANCE = 2n * widthOf(ALL_TIME);

function needsOfRight(
  { direction, offset = 0n, tolerance = ANY_DISTANCE }: MatchRule,
  right: Omit<RevisedSeries, "known">,
  known: KnownAtColumn | undefined,
): (served: Span) => Need[] {
  if (known) return needsOfKnown({ direction, offset, tolerance }, { ...right, known });
  const around = needsAround({ direction, tolerance }, right.key, right.eligibleRows);
  return (served) => around(shifted(served, offset));
}
