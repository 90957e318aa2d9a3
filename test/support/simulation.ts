// Seeded series for the tests of the models.
import { local, type Series } from "sparkflint";

/** Standard normal numbers, by Box and Muller from the generator of Park and Miller. */
export function normals(seed: number): () => number {
  const uniform = (): number => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

export const session = local({ onWarning: () => undefined });

/** The first of the month, counted from January 1900. */
export const month = (count: number): Date => new Date(Date.UTC(1900, count, 1));

export const nanos = (time: Date | string): bigint => BigInt(new Date(time).getTime()) * 1_000_000n;

export const iso = (time: bigint): string => new Date(Number(time / 1_000_000n)).toISOString().replace(":00.000Z", "");

/** Monthly values `y`, with a key `id` that numbers the lists. */
export function monthly(...lists: (number | null)[][]): Series {
  const rows = lists.flatMap((values, id) => values.map((y, at) => [month(at), id, y]));
  return session.fromRows(rows, { schema: "time timestamp, id int, y double" });
}

/** `next` gets the values so far. */
export function generated(length: number, next: (earlier: number[]) => number): number[] {
  const values: number[] = [];
  while (values.length < length) values.push(next(values));
  return values;
}

/** A positive series with a trend, a yearly season and noise. */
export function seasonalSales(length: number, seed: number): number[] {
  const noise = normals(seed);
  return generated(length, ({ length: at }) => (100 + at) * (1 + 0.2 * Math.sin((Math.PI * at) / 6)) + 4 * noise());
}
