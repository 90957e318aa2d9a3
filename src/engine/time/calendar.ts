export const NANOS_PER_MILLI = 1_000_000n;
export const NANOS_PER_SECOND = 1_000_000_000n;
export const SECONDS_PER_DAY = 86_400;
export const NANOS_PER_DAY = 86_400n * NANOS_PER_SECOND;

const MILLIS_PER_DAY = 86_400_000;
/**
 * The calendar repeats after an era of 400 years. Dates are moved by whole eras to near today, since `Date` reads the years
 * 0 to 99 as 19xx and has none past 275,760.
 */
const DAYS_PER_ERA = 146_097;

export function floorDivide(value: bigint, divisor: bigint): bigint {
  const quotient = value / divisor;
  return quotient * divisor > value ? quotient - 1n : quotient;
}

/** From 0 up to the divisor, also for a negative value. */
export function floorModulo(value: bigint, divisor: bigint): bigint {
  const rest = value % divisor;
  return rest < 0n ? rest + divisor : rest;
}

/** The weekday of 1970-01-01. */
export const THURSDAY = 4;

/** 1 is Monday, and 7 Sunday. */
export function weekdayOf(days: number): number {
  return (((days % 7) + 7 + THURSDAY - 1) % 7) + 1;
}

/** Days since 1970-01-01. Months past 12 and days past the month's end carry over. */
export function epochDay(year: number, month: number, day: number): number {
  const eras = Math.floor((year - 2000) / 400);
  return Date.UTC(year - 400 * eras, month - 1, day) / MILLIS_PER_DAY + eras * DAYS_PER_ERA;
}

export function civilDate(days: number): { year: number; month: number; day: number } {
  const eras = Math.floor(days / DAYS_PER_ERA);
  const date = new Date((days - eras * DAYS_PER_ERA) * MILLIS_PER_DAY);
  return { year: date.getUTCFullYear() + 400 * eras, month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

function padded(value: number, digits = 2): string {
  return String(value).padStart(digits, "0");
}

export function formatDate(days: number): string {
  const { year, month, day } = civilDate(days);
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return `${sign}${padded(Math.abs(year), 4)}-${padded(month)}-${padded(day)}`;
}

/** `2024-01-02 09:30:00.25` in UTC, with as many decimals as it takes. */
export function formatInstant(nanos: bigint): string {
  const days = floorDivide(nanos, NANOS_PER_DAY);
  const ofDay = Number(nanos - days * NANOS_PER_DAY);
  const seconds = Math.floor(ofDay / 1e9);
  const clock = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60].map((part) => padded(part));
  const fraction = padded(ofDay % 1e9, 9).replace(/0+$/, "");
  return `${formatDate(Number(days))} ${clock.join(":")}${fraction && `.${fraction}`}`;
}
