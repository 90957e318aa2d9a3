// Where files say which times each run of rows holds, a range can read its own rows, and nothing is shuffled.
import type { Source } from "../plan/source.js";
import { floorDivide } from "../time/calendar.js";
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
import type { SourceSurvey } from "./survey.js";

/** Rows that can be read apart from the others. The times are the column's own numbers, as decimal text. */
export type Zone = readonly [min: string, max: string, rows: number];

export interface ZonedSource {
  readonly zones: readonly Zone[];
  readonly rowBytes: number;
}

const SAMPLE_SIZE = 4096;
/** One page of each column of a wide table is larger than a range. Unpacking it a few times costs less than a shuffle. */
const RANGES_IN_ZONE = 3;

/**
 * What a survey would find, taking each zone's rows as evenly spread. Undefined where the zones tell too little: where
 * those that hold one time are larger than a range, so that the ranges would read the same rows over and over.
 */
export function surveyOfZones(
  { scale, kept }: Source,
  { zones, rowBytes }: ZonedSource,
  rangeBytes: number,
  askedRanges = 1,
): SourceSurvey | undefined {
  if (scale === undefined) return undefined;
  const all = zones.map(([min, max, rows]) => ({ ...span(BigInt(min) * scale, BigInt(max) * scale + 1n), rows }));
  if (all.some(({ begin, end }) => begin < ALL_TIME.begin || end > ALL_TIME.end)) return undefined;
  const used = all.filter((zone) => !isEmpty(intersect(zone, kept)));
  const total = used.reduce((sum, { rows }) => sum + rows, 0);
  const [rangeRows, largest] = [rangeBytes / rowBytes, used.reduce((most, { rows }) => Math.max(most, rows), 0)];
  const allowed = largest > RANGES_IN_ZONE * rangeRows ? 0 : Math.max(rangeRows, largest);
  if (deepestOverlap(used) > Math.min(allowed, total / askedRanges)) return undefined;

  const partitions = used.map((zone) => {
    const own = intersect(zone, kept);
    const length = Math.min(zone.rows, Math.max(2, Math.ceil(SAMPLE_SIZE / used.length)));
    return {
      rows: (zone.rows * Number(widthOf(own))) / Number(widthOf(zone)),
      rowBytes,
      extent: [`${own.begin}`, `${own.end}`] as const,
      sample: Array.from({ length }, (_, at) => `${own.begin + (widthOf(own) * BigInt(at)) / BigInt(length)}`),
    };
  });
  return { partitions };
}

/** The most rows in the zones around any one time. Two zones that only share their end do not count together. */
function deepestOverlap(zones: readonly (Span & { rows: number })[]): number {
  const steps = zones.flatMap(({ begin, end, rows }) => [
    { time: 2n * begin + 1n, rows },
    { time: end - begin > 1n ? 2n * (end - 1n) : 2n * end, rows: -rows },
  ]);
  let [depth, deepest] = [0, 0];
  for (const { rows } of steps.sort((a, b) => ascending(a.time, b.time))) deepest = Math.max(deepest, (depth += rows));
  return deepest;
}

/** The least and the greatest of the column's own numbers within each span. */
export function storedBounds({ scale }: Source, spans: readonly Span[]): [min: string, max: string][] {
  // With no bound set, a time that is out of range must still be read, and reported.
  return spans.map(({ begin, end }) => [
    `${begin <= EARLIEST ? EARLIEST : smaller(LATEST, -floorDivide(-begin, scale!))}`,
    `${end > LATEST ? LATEST : larger(EARLIEST, floorDivide(end - 1n, scale!))}`,
  ]);
}
