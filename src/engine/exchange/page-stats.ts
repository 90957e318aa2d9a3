// Where Parquet's statistics say which times each page holds, a range can read its own pages, and nothing is shuffled.
import type { Source } from "../plan/source.js";
import {
  ALL_TIME,
  ascending,
  EARLIEST,
  LATEST,
  larger,
  smaller,
  intersect,
  isEmpty,
  span,
  type Span,
  widthOf,
} from "../time/span.js";
import { type Cluster, clustersOf } from "./clusters.js";
import type { PartitionSurvey, SourceSurvey } from "./survey.js";

/**
 * The statistics of a page of the time column, or of a row group where a file has no page index. The times are the
 * column's own numbers, as decimal text.
 */
export type PageStats = readonly [min: string, max: string, rows: number];

export interface PagedTable {
  readonly pages: readonly PageStats[];
  readonly rowBytes: number;
  /** Set where a large page was seen to be in no time order. A range could not read a part of it. */
  readonly isUnsorted?: boolean;
  /** Set where a filter drops rows as they are read. The pages then only bound the rows and their times. */
  readonly isFiltered?: boolean;
  /** Among the columns that are read, those that seem to have too many values for a dictionary. */
  readonly manyValued?: readonly number[];
}

/** What is known of where a table's times lie. */
export interface Layout {
  readonly survey: SourceSurvey;
  /** Whether each range reads its own pages. Otherwise the rows are routed through the shuffle. */
  readonly isSliced: boolean;
  /** Of a sliced table, the size of its largest page. */
  readonly pageBytes?: number;
  readonly manyValued?: PagedTable["manyValued"];
  /** Where the pages overlap too much for that: the groups of them that a range could read whole. */
  readonly clusters?: readonly Cluster[];
}

interface Page extends Span {
  readonly rows: number;
}

/** How many times stand in for the sample of a survey. */
const SAMPLE_SIZE = 4096;
/** In a wide table the rows of one page are more than a range. Decoding them a few times costs less than a shuffle. */
const MOST_RANGES_IN_PAGE = 3;

/** A range that got all the rows of this many ranges would still fit in a worker, beside as many of another table. */
const MOST_UNEVEN_RANGES = 4;

/**
 * Stands in for a survey, taking each page's rows as evenly spread. Undefined where so many rows lie in pages that
 * overlap that an uneven spread could overload a range. Such a table is surveyed.
 */
export function layoutFromPages(
  { stored, kept }: Source,
  table: PagedTable,
  rangeBytes: number,
  askedRanges = 1,
): Layout | undefined {
  if (stored === undefined) return undefined;
  const all = table.pages.map(([min, max, rows]) => ({
    ...span(stored.timeOf(BigInt(min)), stored.timeOf(BigInt(max)) + 1n),
    rows,
  }));
  if (all.some(({ begin, end }) => begin < ALL_TIME.begin || end > ALL_TIME.end)) return undefined;
  const pages = all.filter((page) => !isEmpty(intersect(page, kept)));
  const rangeRows = rangeBytes / table.rowBytes;
  const totalRows = pages.reduce((sum, { rows }) => sum + rows, 0);
  const overlap = deepestOverlap(pages);
  // The ranges that `repartition` asks for should come out even, which takes a real sample.
  if (overlap > totalRows / askedRanges) return undefined;
  const isSliced = overlap <= mostSlicedRows(pages, rangeRows, table.isUnsorted ?? false);
  // Pages that all overlap, as those of shuffled files do, tell nothing of the spread.
  if (!isSliced && overlap > Math.min(MOST_UNEVEN_RANGES * rangeRows, totalRows / 2)) return undefined;

  const samples = Math.max(2, Math.ceil(SAMPLE_SIZE / pages.length));
  const partitions = pages.map((page): PartitionSurvey => {
    const used = intersect(page, kept);
    const length = Math.min(page.rows, samples);
    return {
      rows: (page.rows * Number(widthOf(used))) / Number(widthOf(page)),
      rowBytes: table.rowBytes,
      extent: [`${used.begin}`, `${used.end}`],
      sample: Array.from({ length }, (_, at) => `${used.begin + (widthOf(used) * BigInt(at)) / BigInt(length)}`),
    };
  });
  const layout = { survey: { partitions }, isSliced, manyValued: table.manyValued };
  if (isSliced) return { ...layout, pageBytes: largestPage(pages) * table.rowBytes };
  const clusters = clustersOf(pages.map((page) => ({ ...intersect(page, kept), bytes: page.rows * table.rowBytes })));
  return { ...layout, clusters };
}

/** A range reads every page that holds one of its times, so the pages around any one time must fit in a range. */
function mostSlicedRows(pages: readonly Page[], rangeRows: number, isUnsorted: boolean): number {
  const canReadPart = !isUnsorted && largestPage(pages) <= MOST_RANGES_IN_PAGE * rangeRows;
  return canReadPart ? Math.max(rangeRows, largestPage(pages)) : rangeRows;
}

function largestPage(pages: readonly Page[]): number {
  return pages.reduce((most, { rows }) => Math.max(most, rows), 0);
}

/** The most rows in the pages around any one time. A page that begins at the time where another ends is not counted with it. */
function deepestOverlap(pages: readonly Page[]): number {
  // A sweep over doubled times: at each time, pages close at 2t before others open at 2t + 1. A page that holds a single
  // time must open first, so it closes at the next time.
  const events = pages.flatMap(({ begin, end, rows }) => [
    { at: 2n * begin + 1n, change: rows },
    { at: 2n * larger(end - 1n, begin + 1n), change: -rows },
  ]);
  let depth = 0;
  let deepest = 0;
  for (const { change } of events.sort((a, b) => ascending(a.at, b.at))) {
    depth += change;
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

/** The least and the greatest of the column's own numbers within each span. */
export function storedBounds({ stored }: Source, spans: readonly Span[]): [min: string, max: string][] {
  // With no bound set, a time that is out of range must still be read, and reported.
  return spans.map(({ begin, end }) => [
    `${begin <= EARLIEST ? EARLIEST : smaller(LATEST, stored!.firstFrom(begin))}`,
    `${end > LATEST ? LATEST : larger(EARLIEST, stored!.firstFrom(end) - 1n)}`,
  ]);
}
