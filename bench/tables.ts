import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Session } from "sparkflint";

export interface Tables {
  readonly trades: string;
  readonly quotes: string;
}

const FILES = 8;
const SYMBOLS = 1000;
const DAY_NANOS = 86_400e9;
/** 2024-01-02 00:00 UTC. */
const START_NANOS = 1_704_153_600_000_000_000n;

/** A repeatable number in [0, 1) for each row. */
function uniform(salt: number): string {
  return `(pmod(xxhash64(id, ${salt}), 1000000007) / 1000000007)`;
}

/** Trades and quotes over one day, in time order across their files. They are written once and then reused. */
export async function generateTables(spark: Session, folder: string, rows: number): Promise<Tables> {
  const step = Math.floor(DAY_NANOS / rows);
  const price = (salt: number): string => `round(100 + 10 * ${uniform(salt)}, 2)`;
  const write = async (name: string, salt: number, columns: string): Promise<string> => {
    const path = join(folder, `${name}-${rows}`);
    if (existsSync(join(path, "_SUCCESS"))) return path;
    await spark
      .sql(
        `SELECT ${START_NANOS} + id * ${step} + cast(${step} * ${uniform(salt)} AS long) AS time,
                format_string('S%03d', cast(${SYMBOLS} * ${uniform(salt + 1)} AS int)) AS symbol, ${columns}
         FROM range(0, ${rows}, 1, ${FILES})`,
      )
      .writeParquet(path, { mode: "overwrite" });
    return path;
  };
  return {
    trades: await write("trades", 10, `${price(12)} AS price, cast(1 + 1000 * ${uniform(13)} AS long) AS size`),
    quotes: await write("quotes", 20, `${price(22)} AS bid, ${price(22)} + 0.01 AS ask`),
  };
}
