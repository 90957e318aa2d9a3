// A pair stays at its left row's time. So a range needs the earlier right rows that last into it, and the later ones
// that begin within one of its left rows. Only the later range can tell which those are, and a first operator does.
import { uninitialized } from "../columns/arena.js";
import { listColumn } from "../columns/column.js";
import { encodeKeys, type Key } from "../columns/keys.js";
import { concatTables, pickColumns, type Table, tableBytes, tableOf, takeRows } from "../columns/table.js";
import { takeColumn } from "../columns/take.js";
import { type Need, withAllBeyond } from "../digests/digest.js";
import { coveredRows, lastingRows } from "../joins/interval-digests.js";
import {
  findOverlaps,
  INSTANTS,
  type IntervalReader,
  intervalReader,
  type Overlaps,
  sharedSeconds,
} from "../joins/intervals.js";
import { timeReading } from "../joins/time-columns.js";
import { columnIndices } from "../parameters/input-columns.js";
import { noteMatches } from "../measures.js";
import * as p from "../parameters/parameters.js";
import { ALL_TIME, span, type Span } from "../time/span.js";
import { arrayOf, field } from "../types/data-type.js";
import { type Schema, withoutClash } from "../types/schema.js";
import { msg, option } from "../wording.js";
import { byJoinKey, byKey } from "./filters.js";
import { joinColumns, RIGHT_TIME, SIDES } from "./join-columns.js";
import { allColumns, type Computation, defineOperator } from "./operator.js";

const OVERLAP_JOIN = {
  name: "overlapJoin",
  description:
    "A row for each pair of a left and a right row that overlap in time. A row lasts from its time up to its end.",
  inputs: ["left", "right"],
  streamLimit: {
    when: msg`with ${option("leftEnd")}`,
    reason: "A left row may last for any time.",
    cure: "Put the intervals on the right, and the instants on the left.",
  },
  parameters: {
    leftEnd: p.optional(
      p.columnName,
      "The left column at which each row ends; null is still open. Without it, a left row is an instant.",
    ),
    rightEnd: p.optional(
      p.columnName,
      "The right column at which each row ends; null is still open. Without it, a right row is an instant.",
    ),
    ...SIDES,
    how: p.withDefault(p.oneOf("left", "inner"), "left", "`inner` drops the left rows that overlap nothing."),
    rightTime: RIGHT_TIME,
    overlap: p.optional(p.newColumnName, "Adds the seconds that the two rows share, as a double, under this name."),
    leftTimes: timeReading,
    rightTimes: timeReading,
  },
};

/** The call's inputs, and then its first operator. */
const [LEFT, RIGHT, COVERED_RIGHT] = [0, 1, 2];
/** The numbers of a pair's two rows, and a double or a time. */
const PAIR_BYTES = 16;

export const overlapJoin = defineOperator(OVERLAP_JOIN, (args, left, right) => {
  const { schema, keys, taken, rightColumnsFor } = joinColumns("overlapJoin", args, left, right);
  const leftEnds =
    args.leftEnd === undefined ? INSTANTS : intervalReader(left, args.leftEnd, args.leftTimes, "leftEnd");
  const rightEnds =
    args.rightEnd === undefined ? INSTANTS : intervalReader(right, args.rightEnd, args.rightTimes, "rightEnd");
  const added = args.overlap === undefined ? [] : [field(args.overlap, "double")];
  const withEarlier =
    rightEnds === INSTANTS
      ? (served: Span): Need[] => [{ span: served }]
      : withAllBeyond("before", lastingRows(rightEnds));
  const later = coveredRows(right.length);

  function pairRows(leftRows: Table, rightRows: Table): Table {
    const { ids, count } = encodeKeys([leftRows, rightRows], keys);
    const probes = { ...leftEnds.read(leftRows), keys: ids[0]! };
    const items = { ...rightEnds.read(rightRows), keys: ids[1]! };
    const values = { length: rightRows.length, columns: pickColumns(rightRows, taken) };
    const overlaps = findOverlaps(probes, items, count, PAIR_BYTES + rowBytes(leftRows) + rowBytes(values));
    noteMatches((row) => overlaps.offsets[row]! < overlaps.offsets[row + 1]!);
    const [ofLeft, ofRight] = pairsOf(overlaps, args.how === "left");
    return tableOf([
      ...takeRows(leftRows, ofLeft).columns,
      ...takeRows(values, ofRight).columns,
      ...added.map(() => sharedSeconds(probes, ofLeft, items, ofRight)),
    ]);
  }

  // An instant covers no later row, so the third input is left out.
  const ports = leftEnds === INSTANTS ? [LEFT, RIGHT] : [LEFT, RIGHT, COVERED_RIGHT];
  const join: Computation = {
    inputs: ports,
    schema: withoutClash([...schema, ...added], "overlapJoin", msg`Give ${option("overlap")} another name.`),
    filters: [allColumns(left), byJoinKey(keys), byJoinKey(keys)].slice(0, ports.length),
    reads(wanted) {
      const ofLeft = [...wanted.filter((index) => index < left.length), ...columnIndices(keys[0]), ...leftEnds.reads];
      const ofRight = [...rightColumnsFor(wanted), ...rightEnds.reads];
      return [ofLeft, ofRight, [...ofRight, right.length]].slice(0, ports.length);
    },
    needs: (served) =>
      [[{ span: served }], withEarlier(served), [{ span: span(served.end, ALL_TIME.end), digest: later }]].slice(
        0,
        ports.length,
      ),
    run: ([leftRows, ...rightParts]) => pairRows(leftRows!, concatTables(rightParts)),
  };
  return leftEnds === INSTANTS ? join : [covering(right, keys, leftEnds), join];
});

/** Appends to each right row the times of the left rows that it begins within. */
function covering(right: Schema, [leftKey, rightKey]: readonly [Key, Key], leftEnds: IntervalReader): Computation {
  const withEarlier = withAllBeyond("before", lastingRows(leftEnds));
  return {
    inputs: [RIGHT, LEFT],
    schema: [...right, field("sparkflint covering times", arrayOf("long"))],
    passThrough: allColumns(right),
    filters: [byKey(rightKey), byJoinKey([rightKey, leftKey])],
    reads: () => [columnIndices(rightKey), [...columnIndices(leftKey), ...leftEnds.reads]],
    needs: (served) => [[{ span: served }], withEarlier(served)],
    run([rightRows, leftRows]) {
      const { ids, count } = encodeKeys([rightRows!, leftRows!], [rightKey, leftKey]);
      const probes = { ...INSTANTS.read(rightRows!), keys: ids[0]! };
      const { offsets, items } = findOverlaps(
        probes,
        { ...leftEnds.read(leftRows!), keys: ids[1]! },
        count,
        PAIR_BYTES,
      );
      return tableOf([...rightRows!.columns, listColumn(offsets, takeColumn(leftRows!.columns[0]!, items))]);
    },
  };
}

function rowBytes(rows: Table): number {
  return rows.length === 0 ? 0 : tableBytes(rows) / rows.length;
}

/** The left and the right row of each pair. A left row that is kept without a match has the right row -1. */
function pairsOf({ offsets, items }: Overlaps, keepsUnmatched: boolean): [Int32Array, Int32Array] {
  const leftCount = offsets.length - 1;
  const most = items.length + (keepsUnmatched ? leftCount : 0);
  const [ofLeft, ofRight] = [uninitialized(Int32Array, most), uninitialized(Int32Array, most)];
  let count = 0;
  for (let row = 0; row < leftCount; row++) {
    if (keepsUnmatched && offsets[row] === offsets[row + 1]) {
      ofLeft[count] = row;
      ofRight[count++] = -1;
    }
    for (let at = offsets[row]!; at < offsets[row + 1]!; at++) {
      ofLeft[count] = row;
      ofRight[count++] = items[at]!;
    }
  }
  return [ofLeft.subarray(0, count), ofRight.subarray(0, count)];
}
