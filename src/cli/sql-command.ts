import type { Command } from "commander";
import { pairs } from "./flag-values.js";
import { withDayOrder, withOutputFlags, withReadingFlags, withSessionFlags } from "./flags.js";
import { readView } from "./input.js";
import { example } from "./messages.js";
import { produce, type SeriesFlags } from "./series-command.js";
import { fitSharedFlags } from "./shared-flags.js";

type SqlFlags = SeriesFlags<{ table?: Record<string, string>; functions?: string }>;

/** A query chooses its own rows and columns. */
const OF_THE_QUERY = ["columns", "begin", "end", "sequence"];

export function addSqlCommand(program: Command): void {
  const command = program
    .command("sql <text>")
    .description("Run Spark SQL, with the flint_ table functions")
    .option(
      "-t, --table <name=file>",
      "Makes a file a view. CSV and JSON are read by the flags that fit them. May be repeated.",
      pairs,
    )
    .option("--functions <module>", "Registers a module's SQL functions.");
  withSessionFlags(withReadingFlags(withOutputFlags(command), OF_THE_QUERY))
    .addHelpText(
      "after",
      example(`sql --table t=trades.csv "SELECT * FROM flint_resample(TABLE(t), '1h', 'mean(price)')"`),
    )
    .action((text: string, flags: SqlFlags) =>
      produce(flags, async (session) => {
        const { spark } = session;
        if (flags.functions !== undefined) await spark.registerModule(flags.functions);
        const tables = Object.entries(flags.table ?? {});
        const fitted = await fitSharedFlags(
          session,
          tables.map(([, file]) => ({ file, flags: withDayOrder(flags), own: [] })),
        );
        for (const [at, [name, file]] of tables.entries())
          await (await readView(session, file, fitted[at]!)).createTempView(name);
        return spark.sql(text);
      }),
    );
}
