import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Session } from "sparkflint";
import { hasPythonPackages, runScript } from "./python.js";

/** Who wrote a table, and how its rows and keys lie. The targets are for pyarrow's; Spark writes the others. */
export type Layout = PyarrowLayout | "sorted" | "shuffled";
export type PyarrowLayout = `pyarrow ${"sorted" | "shuffled" | "skewed" | "lake" | "keys" | "wide"}`;

const ROWS_IN_FILE = 1_250_000;
const DAY_NANOS = 86_400e9;
/** 2024-01-02 00:00 UTC. */
const START_NANOS = 1_704_153_600_000_000_000n;

/** A repeatable number in [0, 1) for each row. */
function uniform(salt: number): string {
  return `(pmod(xxhash64(id, ${salt}), 1000000007) / 1000000007)`;
}

function price(salt: number): string {
  return `round(100 + 10 * ${uniform(salt)}, 2)`;
}

function symbol(salt: number): string {
  return `concat('S', lpad(cast(1000 * ${uniform(salt)} AS int), 3, '0'))`;
}

/** The path of the trades or quotes. They are written once and then reused. */
export async function tablePath(
  spark: Session,
  folder: string,
  name: "trades" | "quotes",
  layout: Layout,
  asked: number,
): Promise<string> {
  const rows = layout === "pyarrow wide" ? asked / 10 : asked;
  const path = join(folder, `${name}-${layout.replace(" ", "-")}-${rows}`);
  if (existsSync(join(path, "_SUCCESS"))) return path;
  if (layout.startsWith("pyarrow ")) {
    if (!(await hasPythonPackages("numpy", "pyarrow")))
      throw new Error("These tables are written by pyarrow. Set BENCH_PYTHON to a Python that has it, and numpy.");
    await runScript("write_tables.py", path, name, layout.replace("pyarrow ", ""), `${rows}`);
    return path;
  }

  const [salt, step, files] = [
    name === "trades" ? 10 : 20,
    Math.floor(DAY_NANOS / rows),
    Math.max(8, Math.ceil(rows / ROWS_IN_FILE)),
  ];
  const columns =
    name === "trades"
      ? [`${price(12)} AS price`, `cast(1 + 1000 * ${uniform(13)} AS long) AS size`]
      : [`${price(22)} AS bid`, `${price(22)} + 0.01 AS ask`];
  const ids = `range(0, ${rows}, 1, ${files})`;
  const inAnyOrder = `(SELECT /*+ REPARTITION(${files}, id) */ id FROM ${ids} SORT BY xxhash64(id, 7))`;
  await spark
    .sql(
      `SELECT ${START_NANOS} + id * ${step} + cast(${step} * ${uniform(salt)} AS long) AS time,
              ${symbol(salt + 1)} AS symbol, ${columns.join(", ")}
       FROM ${layout === "shuffled" ? inAnyOrder : ids}`,
    )
    .writeParquet(path, { mode: "overwrite" });
  return path;
}
