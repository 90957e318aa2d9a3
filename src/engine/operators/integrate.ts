import { DoubleDouble } from "../arithmetic/double-double.js";
import { divideSum } from "../arithmetic/product-sum.js";
import { uninitialized, zeros } from "../columns/arena.js";
import { type Column, fixedColumn, viewOf } from "../columns/column.js";
import { encodeKeys, type Key } from "../columns/keys.js";
import { doubleColumn, presenceFlags, toDoubles } from "../columns/numbers.js";
import { type Table, tableOf } from "../columns/table.js";
import { timesOf, timeWordsOf, type TimeWords } from "../columns/times.js";
import { edgeRows } from "../digests/edge-rows.js";
import { withAllAround } from "../digests/nearest-rows.js";
import { AREA_SIZE, Areas, overlap } from "../grids/areas.js";
import { Cells, pointsUpTo, type Runs } from "../grids/cells.js";
import { type KeyEnds, keyEnds } from "../grids/key-ends.js";
import { stretchDigest } from "../grids/stretches.js";
import { columnIndices, keyColumns, numericColumn } from "../parameters/input-columns.js";
import * as p from "../parameters/parameters.js";
import { boundariesIn, type Buckets, ceiling } from "../time/buckets.js";
import { extentOf } from "../time/rows-in-span.js";
import {
  checkedExtent,
  countBefore,
  intersect,
  isEmpty,
  LATEST,
  smaller,
  span,
  type Span,
  widthOf,
} from "../time/span.js";
import { field } from "../types/data-type.js";
import { maxRows } from "./generated-rows.js";
import { ALIGNMENT, bucketsFor, bucketZone, checkGridOfKeys, onGrid } from "./grid-options.js";
import { defineOperator } from "./operator.js";
import { NEEDS_THE_LAST_ROW } from "./stream-limits.js";

const INTEGRATE = {
  name: "integrate",
  description:
    "For each key and each bucket of time, the area under a column in value × seconds, as `<column>_integral`, and " +
    "its mean over time, as `<column>_twap`. Values reach across the buckets' edges.",
  inputs: ["series"],
  streamLimit: NEEDS_THE_LAST_ROW,
  parameters: {
    frequency: p.required(p.frequency, "The length of a bucket, such as `15min`, `1day` or `1month`."),
    column: p.required(p.columnName, "The column of numbers."),
    method: p.withDefault(
      p.oneOf("forward", "linear"),
      "forward",
      "Whether a value holds until the next known one, or runs to it in a straight line.",
    ),
    key: p.keyNames,
    timeZone: bucketZone,
    ...ALIGNMENT,
    maxRows: { ...maxRows, doc: "The most buckets that the series may span, and the most rows for all keys." },
  },
};

export const integrate = defineOperator(INTEGRATE, (args, input) => {
  const buckets = bucketsFor("integrate", args);
  const key = keyColumns(input, args.key, "integrate's key");
  const { name, index, type } = numericColumn(input, args.column, "integrate");
  const results = [field(`${name}_integral`, "double"), field(`${name}_twap`, "double")];
  const areasOf = (rows: Table): Areas =>
    new Areas(rows, input.length, toDoubles(rows.columns[index]!, type), args.method === "linear");
  const outside = edgeRows("both", key, 1, (rows) => [presenceFlags(rows.columns[index]!, type)]);
  const restOfBucket = stretchDigest(key, input.length, AREA_SIZE, areasOf);
  const labelsOf = (times: Span): Span => (isEmpty(times) ? times : span(buckets.floor(times.begin), times.end));
  return {
    ...onGrid("integrate", input, key, results, buckets, args.maxRows),
    reads: () => [[...columnIndices(key), index]],
    extent: ([extent]) => checkedExtent(labelsOf(extent!), "integrate"),
    needs(served) {
      const [begin, end] = [ceiling(buckets, served.begin), ceiling(buckets, served.end)];
      if (begin >= end) return [[]];
      // Where the last bucket goes on far beyond the span, the area of that part is enough.
      const inside =
        end - served.end > widthOf(served)
          ? [{ span: span(begin, served.end) }, { span: span(served.end, end), digest: restOfBucket }]
          : [{ span: span(begin, end) }];
      return [withAllAround(inside, outside)];
    },
    run([rows], served) {
      const [times, areas, extent] = [timesOf(rows!), areasOf(rows!), labelsOf(extentOf(rows!))];
      const keys = encodeKeys([rows!], [key]);
      const ends = keyEnds(keys, areas.points);
      const spanOf = (at: number): Span => labelsOf(span(times[ends.firstRows[at]!]!, times[ends.lastRows[at]!]!));
      checkGridOfKeys("integrate", buckets, args.maxRows, { count: ends.firstRows.length, extent, spanOf });
      return integrals(rows!, { key, ids: keys.ids[0]!, ends }, areas, edgesOf(buckets, intersect(served, extent)));
    },
  };
});

/** The starts of the buckets within a span, and the end of the last. */
function edgesOf(buckets: Buckets, within: Span): BigInt64Array {
  const starts = boundariesIn(buckets, within);
  const edges = new BigInt64Array(starts.length + 1);
  edges.set(starts);
  // No row lies past the latest time, so a bucket loses nothing by ending there.
  if (starts.length > 0) edges[starts.length] = smaller(LATEST, buckets.next(starts.at(-1)!));
  return edges;
}

/** A table's key, each row's id of it, and where each key's known values begin and end. */
interface Keys {
  readonly key: Key;
  readonly ids: Int32Array;
  readonly ends: KeyEnds;
}

function integrals(rows: Table, { key, ids, ends }: Keys, areas: Areas, edges: BigInt64Array): Table {
  const [times, words] = [timesOf(rows), timeWordsOf(rows)];
  const edgeWords = viewOf(fixedColumn(edges), Int32Array);
  const runs = bucketsOfKeys(times, ends, edges);
  const cells = new Cells(edges, runs, "integrate");

  const sums = zeros(Float64Array, AREA_SIZE * cells.length);
  const previous = ends.firstRows.slice();
  // A row at the latest time belongs to the bucket that was cut off there.
  const edgesUpTo = pointsUpTo(times, edges.at(-1) === LATEST ? edges.subarray(0, -1) : edges);
  for (let row = 0; row < ids.length; row++) {
    if (areas.points && areas.points[row] === 0) continue;
    const run = ends.numbers[ids[row]!]!;
    const from = previous[run]!;
    previous[run] = row;
    if (from === row) continue;
    // A time lies in the bucket of the last edge up to it.
    const isInOneBucket = edgesUpTo[from] === edgesUpTo[row];
    const end = Math.min(edgesUpTo[row]!, runs.to[run]!);
    for (let bucket = Math.max(edgesUpTo[from]! - 1, runs.from[run]!); bucket < end; bucket++) {
      const at = AREA_SIZE * cells.cellAt(run, bucket);
      if (isInOneBucket) areas.extend(sums, at, from, row);
      else if (overlap(words, from, row, edgeWords, bucket) > 0) areas.addPart(sums, at, from, row, edgeWords, bucket);
    }
  }
  return tableOf([...cells.labels(rows, key), ...resultsOf(sums, coveredBy(cells, runs, ends, words, edgeWords))]);
}

/** For each key, the buckets that overlap its span for some length. */
function bucketsOfKeys(times: BigInt64Array, { firstRows, lastRows }: KeyEnds, edges: BigInt64Array): Runs {
  const from = firstRows.map((row) => Math.max(0, countBefore(edges, times[row]! + 1n) - 1));
  const to = lastRows.map((row, run) => {
    const hasLength = times[row]! > times[firstRows[run]!]!;
    return hasLength ? Math.min(edges.length - 1, countBefore(edges, times[row]!)) : from[run]!;
  });
  return { owners: firstRows, from, to };
}

/** For each cell, the nanoseconds of its bucket that its key's span covers. */
function coveredBy(cells: Cells, runs: Runs, ends: KeyEnds, times: TimeWords, edges: TimeWords): Float64Array {
  const covered = uninitialized(Float64Array, cells.length);
  for (let run = 0; run < runs.owners.length; run++) {
    for (let bucket = runs.from[run]!; bucket < runs.to[run]!; bucket++)
      covered[cells.cellAt(run, bucket)] = overlap(times, ends.firstRows[run]!, ends.lastRows[run]!, edges, bucket);
  }
  return covered;
}

/** The integrals, and the means over time. Where infinities of both signs meet, they are null. */
function resultsOf(sums: Float64Array, covered: Float64Array): Column[] {
  const [integral, twap] = [uninitialized(Float64Array, covered.length), uninitialized(Float64Array, covered.length)];
  const [second, length] = [new DoubleDouble().set(1e9, 0), new DoubleDouble()];
  for (let cell = 0; cell < covered.length; cell++) {
    integral[cell] = divideSum(sums, AREA_SIZE * cell, second);
    twap[cell] = divideSum(sums, AREA_SIZE * cell, length.set(covered[cell]!, 0));
  }
  return [doubleColumn(integral), doubleColumn(twap)];
}
