import { quote } from "../../engine/errors.js";
import { invalid } from "../../engine/plan/parameters.js";
import type { Control, WriteTarget } from "../backend.js";
import type { ConnectClient } from "../connect/client.js";
import {
  WriteOperation_SaveMode,
  WriteOperation_SaveTable_TableSaveMethod,
} from "../connect/generated/spark/connect/commands_pb.js";
import { CSV_FORMAT } from "../csv-output.js";
import type { Bridge } from "./bridge.js";
import * as r from "./relations.js";

const SAVE_MODES = {
  error: WriteOperation_SaveMode.ERROR_IF_EXISTS,
  overwrite: WriteOperation_SaveMode.OVERWRITE,
  append: WriteOperation_SaveMode.APPEND,
  ignore: WriteOperation_SaveMode.IGNORE,
};

/** These are nothing but files in a folder. A table format such as Delta has its own way to replace them. */
const PLAIN_FILES = ["parquet", "orc", "csv", "json", "text", "avro", "xml", CSV_FORMAT.toLowerCase()];

/** Writes relations, so that an overwrite of files which fails leaves the old ones whole. */
export class Writer {
  constructor(
    private readonly client: ConnectClient,
    private readonly bridge: Bridge,
  ) {}

  async write(input: r.Relation, target: WriteTarget, control: Control): Promise<void> {
    const { path } = target;
    if (target.mode !== "overwrite" || path === undefined) return this.save(input, target, control);
    const staged =
      (await this.replacesFolder(target)) && (await this.bridge.ask<string | null>("stage", { path }, control));
    if (!staged) {
      await this.checkNotRead(input, path, control);
      return this.save(input, target, control);
    }
    try {
      await this.save(input, { ...target, path: staged, mode: "error" }, control);
      await this.bridge.ask("swap", { staged, path });
    } catch (error) {
      await this.bridge.ask("discard", { staged }).catch(() => undefined);
      throw error;
    }
  }

  /** A dynamic overwrite keeps the partitions that it does not write. */
  private async replacesFolder({ format = "", table, partitionBy, options }: WriteTarget): Promise<boolean> {
    if (table !== undefined || !PLAIN_FILES.includes(format.toLowerCase())) return false;
    if (partitionBy.length === 0) return true;
    const own = Object.entries(options).find(([name]) => name.toLowerCase() === "partitionoverwritemode")?.[1];
    return (own ?? (await this.client.setting("spark.sql.sources.partitionOverwriteMode"))).toLowerCase() === "static";
  }

  private async save(
    input: r.Relation,
    { format, path, table: tableName, mode, partitionBy, options }: WriteTarget,
    control: Control,
  ): Promise<void> {
    const common = { input, source: format, mode: SAVE_MODES[mode], partitioningColumns: [...partitionBy] };
    const saveMethod = WriteOperation_SaveTable_TableSaveMethod.SAVE_AS_TABLE;
    const place = { ...common, options: path === undefined ? options : { ...options, path } };
    const value =
      tableName === undefined
        ? place
        : { ...place, saveType: { case: "table" as const, value: { tableName, saveMethod } } };
    await this.bridge.run(r.commandPlan({ case: "writeOperation", value }), control);
  }

  /** Spark deletes what it overwrites before it reads anything. */
  private async checkNotRead(input: r.Relation, path: string, control: Control): Promise<void> {
    const result = await this.client.analyze({ case: "inputFiles", value: { plan: r.rootPlan(input) } }, control);
    const files = result.case === "inputFiles" ? result.value.files : [];
    const withoutHost = (location: string): string =>
      `/${location.replace(/^[a-z][\w+.-]+:(\/\/[^/]*)?/i, "")}/`.replace(/\/(\.?\/)+/g, "/");
    const target = withoutHost(path);
    const isInside = (file: string): boolean =>
      /^(\/|[a-z][\w+.-]+:)/i.test(path) ? file.startsWith(target) : file.includes(target);
    if (!files.some((file) => isInside(withoutHost(decodeURIComponent(file))))) return;
    throw invalid(`Overwriting ${quote(path)} would delete files that the query reads. Write to another path.`);
  }
}
