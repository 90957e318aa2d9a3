// Checked by `npm run typecheck`, never run.
import { expectTypeOf } from "vitest";
import { local, type Series, summarizers as s } from "sparkflint";

type RowOf<Given> = Given extends Series<infer Row> ? Row : never;

const readings = local().fromRows([{ time: new Date(), device: "A", mode: "on", level: 1n }]);

export const withParts = readings.between(null, 5n).betweenTimes("09:30", "16:00").addTimeParts(["hour", "weekday"]);
expectTypeOf<RowOf<typeof withParts>>().toEqualTypeOf<{
  time: bigint;
  device: string;
  mode: string;
  level: bigint;
  hour: number;
  weekday: number;
}>();

export const carried = readings.regrid("1s", ["mode", "level"], { method: "forward", key: "device" });
expectTypeOf<RowOf<typeof carried>>().toEqualTypeOf<{
  time: bigint;
  device: string;
  mode: string | null;
  level: bigint | null;
}>();

export const interpolated = readings.regrid("1s", "level", { method: "linear" });
expectTypeOf<RowOf<typeof interpolated>>().toEqualTypeOf<{ time: bigint; level: number | null }>();

export const areas = readings.integrate("1h", "level", { key: "device" });
expectTypeOf<RowOf<typeof areas>>().toEqualTypeOf<{
  time: bigint;
  device: string;
  level_integral: number | null;
  level_twap: number | null;
}>();

export const smooth = readings.fill("level", { method: "spline" });
expectTypeOf<RowOf<typeof smooth>["level"]>().toEqualTypeOf<number | null>();

for (const gaps of [true, "all"] as const)
  readings.resample("1h", s.count(), { gaps, closed: "right", offset: "-5min" });

// @ts-expect-error There is no such part.
readings.addTimeParts("week");
// @ts-expect-error The method is required.
readings.regrid("1s", "level", { key: "device" });
// @ts-expect-error There is no such column.
readings.integrate("1h", "watts");
