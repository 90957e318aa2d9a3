export const NANOS_PER_SECOND = 1_000_000_000n;
export const SECONDS_PER_DAY = 86_400;
export const NANOS_PER_DAY = 86_400n * NANOS_PER_SECOND;

const MILLIS_PER_DAY = 86_400_000;
/** The calendar repeats after 400 years, which brings every year into the span that `Date` handles plainly. */
const DAYS_PER_CYCLE = 146_097;

export function floorDivide(value: bigint, divisor: bigint): bigint {
  const quotient = value / divisor;
  return quotient * divisor > value ? quotient - 1n : quotient;
}

/** Days since 1970-01-01. Months past 12 and days past the month's end carry over. */
export function epochDay(year: number, month: number, day: number): number {
  const cycles = Math.floor((year - 2000) / 400);
  return Date.UTC(year - 400 * cycles, month - 1, day) / MILLIS_PER_DAY + cycles * DAYS_PER_CYCLE;
}

export function civilDate(days: number): { year: number; month: number; day: number } {
  const cycles = Math.floor(days / DAYS_PER_CYCLE);
  const date = new Date((days - cycles * DAYS_PER_CYCLE) * MILLIS_PER_DAY);
  return { year: date.getUTCFullYear() + 400 * cycles, month: date.getUTCMonth() + 1, day: date.getUTCDate() };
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
