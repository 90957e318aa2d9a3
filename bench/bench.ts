import { fileURLToPath } from "node:url";
import { connect, type Series, type Session } from "sparkflint";
import { type Layout, tablePath } from "./tables.js";
import { peakWorkerMegabytes } from "./worker-memory.js";

export type Report = Record<string, Record<string, string | number | undefined>>;

const DATA = fileURLToPath(new URL("data", import.meta.url));

/** The best that we found for Spark SQL: a window's partition stays in plain memory, and nothing is compressed. */
const SETTINGS = {
  "spark.driver.memory": "4g",
  "spark.sql.windowExec.buffer.in.memory.threshold": 1 << 20,
  "spark.shuffle.spill.compress": false,
};

/** A first driver makes the archive in the background, which would take a core from the job that is being timed. */
export async function makeClassArchive(): Promise<void> {
  process.env.SPARKFLINT_CLASS_ARCHIVE ??= "wait";
  await using spark = await connect({ master: "local[*]" });
  await spark.fromRows([{ time: new Date() }]).count();
}

/** One local Spark for all the sections of a run. */
export class Bench implements AsyncDisposable {
  private constructor(
    readonly spark: Session,
    readonly rows: number,
    readonly conf: Record<string, string>,
  ) {}

  static async start(rows: number, conf: Record<string, string>): Promise<Bench> {
    return new Bench(await connect({ master: "local[*]", conf: { ...SETTINGS, ...conf } }), rows, conf);
  }

  /** Makes these tables the views `trades` and `quotes`, and gives them as series. */
  async use(layout: Layout, rows = this.rows): Promise<{ trades: Series; quotes: Series; paths: string[] }> {
    const paths: string[] = [];
    for (const name of ["trades", "quotes"] as const) {
      paths.push(await tablePath(this.spark, DATA, name, layout, rows));
      const statement = `CREATE OR REPLACE TEMPORARY VIEW ${name} USING parquet OPTIONS (path ${JSON.stringify(paths.at(-1))})`;
      await this.spark.sql(statement).count();
    }
    const options = layout === "pyarrow lake" ? {} : ({ timeUnit: "ns" } as const);
    const series = (name: string): Series => this.spark.fromDF(this.spark.table(name), options);
    return { trades: series("trades"), quotes: series("quotes"), paths };
  }

  /** Since the last call. */
  workerMegabytes(): number | undefined {
    return peakWorkerMegabytes(this.spark.driver!.pid);
  }

  async stages(): Promise<{ stageId: number; shuffleWriteBytes: number }[]> {
    const get = async (path: string): Promise<unknown> =>
      (
        await fetch(`${this.spark.driver!.uiUrl}/api/v1/applications${path}`, { signal: AbortSignal.timeout(30_000) })
      ).json();
    const [application] = (await get("")) as { id: string }[];
    return (await get(`/${application!.id}/stages`)) as { stageId: number; shuffleWriteBytes: number }[];
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.spark.close();
  }
}
