// What the driver learns of the points before any task fetches them.
import { larger, LATEST, smaller } from "../../engine/time/span.js";
import { fetchPoints } from "./fetch-points.js";
import { nameText } from "./names.js";
import { VALUE_TYPES, type ValueType } from "./parse-lines.js";
import type { FetchRequest } from "./selectors.js";
import type { Server } from "./server.js";

/** Times in the server's unit. Both ends are included, as the server has it. */
export interface Range {
  readonly first: bigint;
  readonly last: bigint;
}

export interface Sample {
  readonly types: ReadonlySet<ValueType>;
  /** From the oldest point seen to the newest; undefined if there was none. */
  readonly extent: Range | undefined;
  /** No request has shown a point, not even one after the range. */
  readonly showsNothing: boolean;
  /** Whether `extent` begins at the oldest point that is stored in the range. */
  readonly knowsOldest: boolean;
  /** The token gives only a period before the end of each request. */
  readonly isRelative: boolean;
  /** Whether slices of the range together give what one request would. */
  readonly isSliceable: boolean;
}

/** What one request has shown. */
interface Seen {
  readonly series: Set<string>;
  readonly types: Set<ValueType>;
  extent: Range | undefined;
}

const SAMPLED_POINTS = 20_000;

/**
 * A token's limits may count from the end of each request, and no reply says so. It shows in that requests which end
 * at the start of the range, at its end and at the end of time do not all see the same series.
 */
export async function sampleOf(
  server: Server,
  requests: readonly FetchRequest[],
  seriesCount: number,
  range: Range,
): Promise<Sample> {
  const look = (within: Range, end: bigint, more: Record<string, string>): Promise<Seen> =>
    seenIn(fetchPoints(server, requests, { start: `${range.first}`, end: `${end}`, ...more }), within);
  const newest = await look(range, range.last, { count: `${Math.ceil(SAMPLED_POINTS / Math.max(1, seriesCount))}` });
  // Some stores refuse this. The slices are then less even, but no point is lost.
  const oldest = await look(range, range.first, { "boundary.post": "1" }).catch(() => undefined);
  // Counting back from the end of time may overflow in the server, which then refuses.
  const latest =
    range.last === LATEST
      ? newest
      : await look({ first: range.first, last: LATEST }, LATEST, { count: "1" }).catch(() => undefined);

  const seesAll = (seen: Seen | undefined): boolean => [...newest.series].every((name) => seen?.series.has(name));
  const isRelative = !seesAll(latest) || (!latest?.extent && oldest?.extent !== undefined);
  return {
    types: new Set([...newest.types, ...(oldest?.types ?? [])]),
    extent: oldest?.extent ? joined(newest.extent, oldest.extent) : newest.extent,
    showsNothing: [newest, oldest, latest].every((seen) => !seen?.extent),
    knowsOldest: oldest !== undefined && seesAll(oldest),
    isRelative,
    isSliceable: !isRelative && (oldest === undefined || seesAll(oldest)),
  };
}

async function seenIn(batches: ReturnType<typeof fetchPoints>, { first, last }: Range): Promise<Seen> {
  const seen: Seen = { series: new Set(), types: new Set(), extent: undefined };
  for await (const { names, points } of batches) {
    let named = -1;
    points.ticks().forEach((time, row) => {
      if (time < first || time > last) return;
      if (points.series[row] !== named) seen.series.add(nameText(names[(named = points.series[row]!)]!));
      seen.types.add(VALUE_TYPES[points.types[row]!]!);
      seen.extent = joined(seen.extent, { first: time, last: time });
    });
  }
  return seen;
}

function joined(a: Range | undefined, b: Range): Range {
  return a ? { first: smaller(a.first, b.first), last: larger(a.last, b.last) } : b;
}
