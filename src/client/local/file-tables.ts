// Opens the tables that come from files. Each action lists the files anew.
import type { Opened } from "../../connectors/connector.js";
import { ConnectorOpener, type ConnectorState } from "../../connectors/index.js";
import { invalid } from "../../engine/parameters/parameters.js";
import { parseFields } from "../../engine/types/ddl.js";
import { optionNamed } from "../spark/overwrite-options.js";
import type { ParquetTable } from "./parquet/parquet-table.js";
import { inTask } from "../../engine/task-context.js";
import type { Schema } from "../../engine/types/schema.js";
import type { FileRead, TableNode } from "../backend/nodes.js";
import { sampleFiles } from "./files/file-bytes.js";
import { listFiles } from "./files/listing.js";
import { needsSpark } from "./files/needs-spark.js";
import type { LocalAction } from "./local-action.js";
import type { LastStage } from "./run-query.js";
import type { Work } from "./tasks/task.js";

export type ConnectorNode = Extract<TableNode, { kind: "connector" }>;

/** Text grows about this much as it is unpacked. */
const PACKING = 5;

/** Files that are read once, from start to end. */
export interface ConnectorTable {
  readonly schema: Schema;
  readonly summary: string;
  stage(wanted: readonly number[]): LastStage;
}

export type FileTable = ConnectorTable | ParquetTable;

/** The options of Spark's Parquet reader that we take too. */
const PARQUET_OPTIONS = ["mergeschema", "ignorecorruptfiles"];

/** It remembers what it has learnt of files, for as long as they stay the same. */
export class FileOpener {
  private readonly connectors = new ConnectorOpener();

  async open(table: FileRead | ConnectorNode, action: LocalAction): Promise<FileTable> {
    if (table.kind === "connector") return this.openConnector(table, action);
    if (table.format.toLowerCase() === "parquet") return openParquet(table, action);
    const reader = { csv: "readCsv", json: "readJson" }[table.format.toLowerCase()];
    throw needsSpark(
      reader ? `Spark's own reader of ${table.format}` : `The format ${table.format}`,
      reader && `call ${reader}`,
    );
  }

  private async openConnector(node: ConnectorNode, action: LocalAction): Promise<ConnectorTable> {
    const [{ connector }, args] = [node, { ...node.args, ...(await node.survey?.(action.innerControl)) }];
    const { threads, rangeBytes, threadBytes } = action.session.limits;
    const context = { schemas: [], parallelism: threads, splitBytes: rangeBytes, secrets: {} };
    let files: Awaited<ReturnType<typeof sampleFiles>> | undefined;
    for (;;) {
      const answer = await inTask({ reporter: action }, () =>
        this.connectors.open({ connector, args }, { ...context, files }),
      );
      if ("needs" in answer) {
        files = await sampleFiles(listFiles(answer.needs.paths), answer.needs.bytes);
        continue;
      }
      const bytes = files!.listed.reduce((sum, { length, isPlain }) => sum + (isPlain ? 1 : PACKING) * length, 0);
      return connectorTable(answer, bytes > threadBytes);
    }
  }
}

async function openParquet({ paths, options, schema }: FileRead, action: LocalAction): Promise<ParquetTable> {
  if (paths.length === 0) throw invalid("read needs the option path, for the files to read.");
  const other = Object.keys(options).find((name) => !PARQUET_OPTIONS.includes(name.toLowerCase()));
  if (other !== undefined) throw needsSpark(`The option ${other} of the Parquet reader`, "leave it out");
  const isSet = (name: string): boolean => optionNamed(options, name)?.toLowerCase() === "true";
  const { ParquetTable } = await import("./parquet/parquet-table.js");
  return ParquetTable.open(
    listFiles(paths),
    paths.length === 1 ? paths[0]! : `${paths[0]} and ${paths.length - 1} more`,
    {
      schema: schema === undefined ? undefined : parseFields(schema),
      mergeSchema: isSet("mergeSchema"),
      ignoreCorruptFiles: isSet("ignoreCorruptFiles"),
    },
    action,
  );
}

function connectorTable(
  { schema, summary, state, parts = [] }: Opened<ConnectorState, unknown>,
  isLarge: boolean,
): ConnectorTable {
  return {
    schema,
    summary,
    stage(wanted) {
      const common = { kind: "connector", connector: state.connector, state: state.opened, wanted } as const;
      const works = parts.map((part): Work => ({ ...common, part }));
      return { works, partitions: works.length, columns: wanted, isLarge };
    },
  };
}
