import type { Command } from "commander";
import { pairs } from "./flag-values.js";
import { type OutputFlags, type SessionFlags, withEscapeFlag, withOutputFlags, withSessionFlags } from "./flags.js";
import { inputFile, readTable } from "./input.js";
import { example } from "./messages.js";
import { produce } from "./series-command.js";

interface SqlFlags extends SessionFlags, OutputFlags {
  table?: Record<string, string>;
  functions?: string;
}

export function addSqlCommand(program: Command): void {
  const command = program
    .command("sql <text>")
    .description("Run Spark SQL, with the flint_ table functions")
    .option("-t, --table <name=file>", "Makes a file a view. May be repeated.", pairs)
    .option("--functions <module>", "Registers a module's SQL functions.");
  withSessionFlags(withEscapeFlag(withOutputFlags(command)))
    .addHelpText(
      "after",
      example(`sql --table t=trades.csv "SELECT * FROM flint_resample(TABLE(t), '1h', 'mean(price)')"`),
    )
    .action((text: string, flags: SqlFlags) =>
      produce(flags, async (session) => {
        const { spark } = session;
        if (flags.functions !== undefined) await spark.registerModule(flags.functions);
        for (const [name, file] of Object.entries(flags.table ?? {}))
          await readTable(spark, await inputFile(session, file)).createTempView(name);
        return spark.sql(text);
      }),
    );
}
