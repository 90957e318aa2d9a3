import { quote, SparkflintError } from "../../engine/errors.js";
import { LocalClock } from "../../engine/time/local-clock.js";
import { parseInstant } from "../../engine/time/text.js";
import type { Zone } from "../../engine/time/zone.js";
import type { Interval } from "../output/picture.js";
import type { ActionOptions } from "./options.js";
import type { Series } from "./series.js";

/** The rows' intervals within the extent, joined where they are under a pixel apart. A null end is still open. */
export async function readShades(
  shade: Series,
  extent: Interval,
  pixels: number,
  zone: Zone,
  action: ActionOptions,
): Promise<Interval[]> {
  const type = (await shade.schema(action)).find(({ name }) => name === "end")?.type;
  if (type === undefined)
    throw new SparkflintError(
      "UNKNOWN_COLUMN",
      `plot's shade has no column "end". Give each row the time at which it ends.`,
    );
  const clock = new LocalClock(zone);
  const millisOf = (end: unknown): number => {
    if (end === null) return Infinity;
    const nanos = typeof end === "string" ? parseInstant(end, zone) : end;
    if (typeof nanos === "bigint")
      return Number(type === "timestamp_ntz" ? clock.firstInstantFrom(nanos) : nanos) / 1e6;
    throw new SparkflintError(
      "INVALID_TIME",
      `plot's shade has the end ${quote(end)}, which is no time. Give a timestamp, a date or a long of nanoseconds.`,
    );
  };

  const pixel = (extent.to - extent.from) / pixels;
  const shades: { from: number; to: number }[] = [];
  for await (const { time, end } of shade.keepColumns("end").rows(action)) {
    const [begins, ends] = [Number(time) / 1e6, millisOf(end)];
    if (ends < begins)
      throw new SparkflintError(
        "INVALID_TIME",
        "plot's shade has a row that ends before its time. Leave such rows out.",
      );
    const [from, to, last] = [Math.max(begins, extent.from), Math.min(ends, extent.to), shades.at(-1)];
    if (from > to) continue;
    if (last && from - last.to <= pixel) last.to = Math.max(last.to, to);
    else shades.push({ from, to });
  }
  return shades;
}
