// Opens the tables that come from files. Each action lists the files anew.
import type { Opened } from "../../connectors/connector.js";
import { ConnectorOpener, type ConnectorState } from "../../connectors/index.js";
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

export type FileTable = ConnectorTable;

/** It remembers what it has learnt of files, for as long as they stay the same. */
export class FileOpener {
  private readonly connectors = new ConnectorOpener();

  async open(table: FileRead | ConnectorNode, action: LocalAction): Promise<FileTable> {
    if (table.kind === "connector") return this.openConnector(table, action);
    throw needsSpark(`Reading ${table.format}`);
  }

  private async openConnector({ connector, args }: ConnectorNode, action: LocalAction): Promise<ConnectorTable> {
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
