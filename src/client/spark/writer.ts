import { quote } from "../../engine/errors.js";
import { invalid } from "../../engine/parameters/parameters.js";
import type { Schema } from "../../engine/types/schema.js";
import { msg, option } from "../../engine/wording.js";
import { FILE_FORMATS, type WriteResult, type WriteTarget } from "../backend/backend.js";
import { refuseOtherPartitioning, ReplacedPartitions } from "../backend/replaced-partitions.js";
import type { ConnectClient } from "../connect/client.js";
import {
  WriteOperation_SaveMode,
  WriteOperation_SaveTable_TableSaveMethod,
} from "../connect/generated/spark/connect/commands_pb.js";
import { CSV_FORMAT } from "../output/csv-output.js";
import { fitToTable, withLaterColumns } from "./append-types.js";
import type { Bridge, SparkAction } from "./bridge.js";
import type { OverwriteFindings, StagedWrite, TableSample } from "./bridge-requests.js";
import { LIMITING_OPTIONS, optionNamed, OVERWRITE_MODE, refuseIgnoredLimits } from "./overwrite-options.js";
import * as r from "./relations.js";
import { folderLister, writeStaged, writtenTo } from "./staged-write.js";

const SAVE_MODES = {
  error: WriteOperation_SaveMode.ERROR_IF_EXISTS,
  overwrite: WriteOperation_SaveMode.OVERWRITE,
  append: WriteOperation_SaveMode.APPEND,
  ignore: WriteOperation_SaveMode.IGNORE,
};

const PLAIN_FILES: readonly string[] = FILE_FORMATS;
/** An overwrite of these makes a new snapshot, and deletes no file. */
const SNAPSHOT_FORMATS = ["delta", "iceberg"];
const NANOS_PARQUET_FORMAT = "sparkflint.writes.NanosParquetFormat";

const NOTHING_KNOWN: OverwriteFindings = { readsFiles: false, readsTable: false, readsDatabase: false, isNew: false };

/** One write. Plain files are staged, and any other overwrite is first checked against what its query reads. */
export class Writer {
  constructor(
    private readonly client: ConnectClient,
    private readonly bridge: Bridge,
    private readonly askSchema: (relation: r.Relation) => Promise<Schema>,
    private readonly control: SparkAction,
  ) {}

  async write(input: r.Relation, target: WriteTarget): Promise<WriteResult | undefined> {
    const given = target.format ?? (await this.client.setting("spark.sql.sources.default", this.control));
    const format = given === CSV_FORMAT ? "csv" : given.toLowerCase();
    const { path, table } = target;
    const isFolder = path !== undefined && table === undefined && PLAIN_FILES.includes(format);
    if (target.nanos === "timestamp" && !(isFolder && format === "parquet"))
      throw invalid('Only writeParquet takes nanos: "timestamp". Leave it out.');
    if (isFolder) return this.writeFolder(input, target, path, format);
    if (target.replace)
      throw invalid(
        msg`Only a folder of plain files takes ${option("replace")}. For a table, use INSERT OVERWRITE in sql(), or Delta's replaceWhere.`,
      );
    await (target.mode === "overwrite" ? this.overwriteInPlace(input, target, format) : this.save(input, target));
    return undefined;
  }

  /** Writes the rows to nowhere, and gives their number. */
  async discard(input: r.Relation): Promise<number> {
    const counter = r.uniqueName();
    await this.save(counted(input, counter), {
      format: "noop",
      mode: "append",
      partitionBy: [],
      nanos: "long",
      options: {},
    });
    return this.bridge.ask("countedRows", { counter }, this.control);
  }

  private async writeFolder(
    input: r.Relation,
    target: WriteTarget,
    path: string,
    format: string,
  ): Promise<WriteResult> {
    const { partitionBy, options, replace } = target;
    let write: StagedWrite = { path, format, partitionBy, options, mode: await this.stagedMode(target) };
    const { exists, isRoot, sample, unknownOptions } = await this.bridge.ask("inspect", write, this.control);
    if (exists && target.mode === "overwrite") refuseIgnoredLimits(options, [OVERWRITE_MODE]);
    for (const name of unknownOptions)
      this.control.onWarning({ code: "IGNORED_OPTION", message: `The ${format} writer has no option ${quote(name)}.` });

    if (write.mode === "dynamic" && partitionBy.length === 0) {
      if (sample?.isInTarget && sample.partitionBy.length > 0) throw lacksPartitionBy(path, sample.partitionBy);
      write = { ...write, mode: "overwrite" };
    }
    // Spark refuses, or does nothing, in its own words.
    if (exists && (write.mode === "error" || write.mode === "ignore")) {
      await this.save(input, target);
      return { rows: 0, files: 0 };
    }
    if (isRoot && write.mode === "overwrite") {
      const counter = r.uniqueName();
      await this.overwriteInPlace(counted(input, counter), target, format);
      return writtenTo(this.bridge, write, path, counter, this.control);
    }

    const addsToTable = sample && !(sample.isInTarget && write.mode === "overwrite");
    const schema = addsToTable || replace ? await this.askSchema(input) : [];
    if (replace && sample?.isInTarget) refuseOtherPartitioning(partitionBy, sample.partitionBy, path);
    const replaced = replace && new ReplacedPartitions(replace, partitionBy, schema);
    const sampleLast = async (): Promise<TableSample | undefined> => {
      const last = await replaced?.lastOther(folderLister(this.bridge, write, path, this.control));
      if (last === undefined) return undefined;
      return (
        (await this.bridge.ask("inspect", { ...write, path: `${path}/${last}` }, this.control)).sample ?? undefined
      );
    };

    const { columns, hasNanosTimestamps } = addsToTable
      ? fitToTable(schema, target, await withLaterColumns(sample, schema, sampleLast), this.control.onWarning)
      : { columns: undefined, hasNanosTimestamps: target.nanos === "timestamp" };
    const rows = columns ? r.withProjection(input, columns) : input;
    const fresh = { ...target, mode: "error" as const, ...(hasNanosTimestamps && { format: NANOS_PARQUET_FORMAT }) };
    const save = (staged: string): Promise<void> => this.save(counted(rows, staged), { ...fresh, path: staged });
    return writeStaged(this.bridge, write, save, replaced, this.control);
  }

  /** The session's setting is only for partitioned writes. */
  private async stagedMode({ mode, partitionBy, options, replace }: WriteTarget): Promise<StagedWrite["mode"]> {
    if (replace) return "dynamic";
    if (mode !== "overwrite") return mode;
    const chosen =
      optionNamed(options, OVERWRITE_MODE) ??
      (partitionBy.length > 0
        ? await this.client.setting(`spark.sql.sources.${OVERWRITE_MODE}`, this.control)
        : "static");
    if (/^(static|dynamic)$/i.test(chosen)) return /^static$/i.test(chosen) ? "overwrite" : "dynamic";
    throw invalid(`${OVERWRITE_MODE} is ${quote(chosen)}. Give "static" or "dynamic".`);
  }

  /** Most sources drop what they overwrite before they read anything. */
  private async overwriteInPlace(input: r.Relation, target: WriteTarget, format: string): Promise<void> {
    const isCheckable = target.path !== undefined || target.table !== undefined || format === "jdbc";
    const found = isCheckable ? await this.checkOverwrite(input, target) : NOTHING_KNOWN;
    if (!found.isNew) refuseIgnoredLimits(target.options, limitsKnownTo(format));
    if (SNAPSHOT_FORMATS.includes(format)) return this.save(input, target);
    const name = quote(target.table ?? target.path ?? optionNamed(target.options, "dbtable"));
    if (found.readsFiles)
      throw invalid(`Overwriting ${name} would delete files that the query reads. Write to another path or table.`);
    if (found.readsTable)
      throw invalid(`Overwriting ${name} would drop the table that the query reads. Write to another table.`);
    // A view of the database may read the target, under any name.
    const mayFeedItself = found.readsDatabase && (format === "jdbc" || target.table?.includes("."));
    return mayFeedItself ? this.saveCheckpoint(input, target) : this.save(input, target);
  }

  private async checkOverwrite(input: r.Relation, { path, table, options }: WriteTarget): Promise<OverwriteFindings> {
    const view = r.uniqueName();
    try {
      await this.bridge.run(r.viewCommand(r.unlike(input), view, false), this.control);
      return await this.bridge.ask("ownInput", { view, path, table, options }, this.control);
    } finally {
      await this.bridge.ask("dropView", { view }, this.control).catch(() => undefined);
    }
  }

  /** Reads all the rows first. */
  private async saveCheckpoint(input: r.Relation, target: WriteTarget): Promise<void> {
    const checkpoint = r.commandPlan({
      case: "checkpointCommand",
      value: { relation: input, local: true, eager: true },
    });
    let relationId = "";
    for await (const { responseType } of this.bridge.execute(checkpoint, this.control))
      if (responseType.case === "checkpointCommandResult") relationId = responseType.value.relation!.relationId;
    try {
      await this.save({ relType: { case: "cachedRemoteRelation", value: { relationId } } }, target);
    } finally {
      const removal = r.commandPlan({ case: "removeCachedRemoteRelationCommand", value: { relation: { relationId } } });
      await this.bridge.run(removal, this.control).catch(() => undefined);
    }
  }

  private async save(
    input: r.Relation,
    { format, path, table: tableName, mode, partitionBy, options }: WriteTarget,
  ): Promise<void> {
    const common = { input, source: format, mode: SAVE_MODES[mode], partitioningColumns: [...partitionBy] };
    const saveMethod = WriteOperation_SaveTable_TableSaveMethod.SAVE_AS_TABLE;
    const place = { ...common, options: path === undefined ? options : { ...options, path } };
    const value =
      tableName === undefined
        ? place
        : {
            ...place,
            saveType: { case: "table" as const, value: { tableName: r.literalNames(tableName), saveMethod } },
          };
    await this.bridge.run(r.commandPlan({ case: "writeOperation", value }), this.control);
  }
}

function counted(input: r.Relation, counter: string): r.Relation {
  return r.bridgeCall("flint_counted", counter, [input]);
}

/** Of a source that we do not know, only a misspelling is refused. */
function limitsKnownTo(format: string): readonly string[] {
  if (format === "iceberg") return ["overwrite-mode"];
  if (format === "delta") return LIMITING_OPTIONS.filter((name) => name !== "overwrite-mode");
  return PLAIN_FILES.includes(format) || format === "jdbc" ? [] : LIMITING_OPTIONS;
}

function lacksPartitionBy(path: string, folders: readonly string[]): Error {
  return invalid(
    `A dynamic overwrite with no partitionBy would replace all of ${quote(path)}. ` +
      `Pass partitionBy: ${JSON.stringify(folders)}.`,
  );
}
