// What the driver learns of the points before any task fetches them.
import { larger, LATEST, smaller } from "../../engine/time/span.js";
import { fetchPoints } from "./fetch-points.js";
import { nameText } from "./names.js";
import { VALUE_TYPES, type ValueType } from "./parse-lines.js";
import type { FetchRequest } from "./selectors.js";
import type { Server } from "./server.js";

/** Times in the server's unit. Both ends are included, as the server has it. */
export interface Interval {
  readonly first: bigint;
  readonly last: bigint;
}

export interface Sample {
  readonly types: ReadonlySet<ValueType>;
  /** From the oldest point seen to the newest; undefined if there was none. */
  readonly extent: Interval | undefined;
  /** No request has shown a point, not even one after the interval. */
  readonly showsNothing: boolean;
  /** Whether `extent` begins at the oldest point that is stored in the interval. */
  readonly knowsOldest: boolean;
  /** The token gives only a period before the end of each request. */
  readonly isRelative: boolean;
  /** Whether slices of the interval together give what one request would. */
  readonly isSliceable: boolean;
}

/** What one request has shown. */
interface Seen {
  readonly series: Set<string>;
  readonly types: Set<ValueType>;
  extent: Interval | undefined;
}

const SAMPLED_POINTS = 20_000;

/**
 * A token's limits may count from the end of each request, and no reply says so. So this makes three requests, which end
 * at the end of the interval, at its start and at the end of time. With such a token they do not all see the same series.
 */
export async function samplePoints(
  server: Server,
  requests: readonly FetchRequest[],
  seriesCount: number,
  interval: Interval,
): Promise<Sample> {
  const look = (within: Interval, end: bigint, more: Record<string, string>): Promise<Seen> =>
    summarize(fetchPoints(server, requests, { start: `${interval.first}`, end: `${end}`, ...more }), within);
  const newest = await look(interval, interval.last, {
    count: `${Math.ceil(SAMPLED_POINTS / Math.max(1, seriesCount))}`,
  });
  // Some stores refuse this. The slices are then less even, but no point is lost.
  const oldest = await look(interval, interval.first, { "boundary.post": "1" }).catch(() => undefined);
  // Counting back from the end of time may overflow in the server, which then refuses.
  const latest =
    interval.last === LATEST
      ? newest
      : await look({ first: interval.first, last: LATEST }, LATEST, { count: "1" }).catch(() => undefined);

  const seesAll = (seen: Seen | undefined): boolean => [...newest.series].every((name) => seen?.series.has(name));
  const isRelative = !seesAll(latest) || (!latest?.extent && oldest?.extent !== undefined);
  return {
    types: new Set([...newest.types, ...(oldest?.types ?? [])]),
    extent: oldest?.extent ? hull(newest.extent, oldest.extent) : newest.extent,
    showsNothing: [newest, oldest, latest].every((seen) => !seen?.extent),
    knowsOldest: oldest !== undefined && seesAll(oldest),
    isRelative,
    isSliceable: !isRelative && (oldest === undefined || seesAll(oldest)),
  };
}

async function summarize(fetched: ReturnType<typeof fetchPoints>, { first, last }: Interval): Promise<Seen> {
  const seen: Seen = { series: new Set(), types: new Set(), extent: undefined };
  for await (const { names, points } of fetched) {
    let named = -1;
    points.ticks().forEach((time, row) => {
      if (time < first || time > last) return;
      if (points.series[row] !== named) {
        named = points.series[row]!;
        seen.series.add(nameText(names[named]!));
      }
      seen.types.add(VALUE_TYPES[points.types[row]!]!);
      seen.extent = hull(seen.extent, { first: time, last: time });
    });
  }
  return seen;
}

function hull(a: Interval | undefined, b: Interval): Interval {
  return a ? { first: smaller(a.first, b.first), last: larger(a.last, b.last) } : b;
}
