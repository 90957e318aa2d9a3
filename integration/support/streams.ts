import { mkdirSync, renameSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const ORIGIN = Date.parse("2024-01-02T09:00:00Z");

/** A time as text, so many seconds into the tests' morning. */
export const at = (seconds: number): string => new Date(ORIGIN + Math.round(seconds * 1000)).toISOString();

export const nanosAt = (seconds: number): bigint => BigInt(Date.parse(at(seconds))) * 1_000_000n;

export const TRADES = "time timestamp, symbol string, size int";
export const QUOTES = "time timestamp, symbol string, bid double";

const SYMBOLS = ["AAPL", "MSFT", "IBM", "ORCL", "SAP", "SONY", null];

/** Two rows for each of the seconds [from, to), with equal times and some disorder among them. */
export function trades(from: number, to: number) {
  return Array.from({ length: 2 * (to - from) }, (_, row) => {
    const id = 2 * from + ((row ^ 2) % (2 * (to - from)));
    return { time: at(id >> 1), symbol: SYMBOLS[((id * id) % 11) % SYMBOLS.length], size: id };
  });
}

export function quotes(from: number, to: number) {
  return Array.from({ length: to - from }, (_, row) => {
    const id = from + row;
    return { time: at(id + 0.25), symbol: SYMBOLS[(3 * id) % SYMBOLS.length], bid: id % 5 === 0 ? null : id / 4 };
  });
}

/** A folder that a stream watches. Each file appears whole, and their names follow their order. */
export class Feed {
  private readonly started = Date.now() / 1000;
  private files = 0;

  constructor(readonly path: string) {
    mkdirSync(path, { recursive: true });
  }

  add(rows: readonly object[]): void {
    const name = `${String(++this.files).padStart(4, "0")}.json`;
    writeFileSync(join(this.path, `.${name}`), rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
    // Spark takes files in the order of these times, and several may be written within one tick of the clock.
    const seconds = this.started + this.files;
    utimesSync(join(this.path, `.${name}`), seconds, seconds);
    renameSync(join(this.path, `.${name}`), join(this.path, name));
  }
}

/** Order holds within a symbol. */
export function bySymbol<Row extends { time: bigint; symbol?: unknown }>(rows: readonly Row[]): Row[] {
  return rows.toSorted((a, b) => String(a.symbol).localeCompare(String(b.symbol)) || Number(a.time - b.time));
}
