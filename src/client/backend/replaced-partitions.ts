// What the option `replace` of a write means, for every backend.
import { quote, quoteAll, SparkflintError } from "../../engine/errors.js";
import { invalid } from "../../engine/parameters/parameters.js";
import {
  type DataType,
  familyOf,
  type Field,
  field,
  isIntegral,
  shapeOf,
  typeText,
} from "../../engine/types/data-type.js";
import { columnIndex, type Schema } from "../../engine/types/schema.js";
import { buildColumn } from "../../engine/values/build-column.js";
import { castColumn, isCastable } from "../../engine/values/cast.js";
import { valueReader } from "../../engine/values/read-values.js";
import { msg, option } from "../../engine/wording.js";

/** For some of the columns of `partitionBy`, the values whose partitions are replaced. */
export type Replace = ReadonlyMap<string, readonly unknown[]>;

/** Gives the names of the folders in each of these, which are paths within a table such as "" or "day=1/". */
export type FolderLister = (folders: readonly string[]) => Promise<readonly (readonly string[])[]>;

/** Hive's name for a null. Empty text gets it too. */
const NULL_FOLDER = "__HIVE_DEFAULT_PARTITION__";

/** One level of folders. Without `values`, all of them are meant. */
interface Level {
  readonly column: Field;
  readonly values: ReadonlySet<string> | undefined;
}

/** The partitions that a write replaces. Folders are compared by value, so `hour=07` is `hour=7` for a column of numbers. */
export class ReplacedPartitions {
  private readonly levels: readonly Level[];

  /** `schema` is that of the rows to write. */
  constructor(replace: Replace, partitionBy: readonly string[], schema: Schema) {
    const depth = 1 + partitionBy.findLastIndex((name) => replace.has(name));
    this.levels = partitionBy.slice(0, depth).map((name) => {
      const column = schema[columnIndex(schema, name, option("partitionBy"))]!;
      const values = replace.get(name)?.map((value) => valueText(value, column));
      return { column, values: values && new Set(values) };
    });
  }

  /** The columns of `partitionBy` down to the last that is named. A partition is replaced with all that lies below it. */
  get columns(): string[] {
    return this.levels.map(({ column }) => column.name);
  }

  /** Those that the table has, as paths such as `day=1/symbol=A`. */
  inTable(list: FolderLister): Promise<string[]> {
    return this.walk(list, () => undefined);
  }

  /** The last, by name, of the table's partitions that stay. */
  async lastOther(list: FolderLister): Promise<string | undefined> {
    const others: string[] = [];
    await this.walk(list, (path) => others.push(path));
    return others.sort().at(-1);
  }

  /** Those that have been written. Any other is an error. */
  inNewFiles(list: FolderLister): Promise<string[]> {
    return this.walk(list, (path) => {
      throw new SparkflintError(
        "INVALID_VALUE",
        msg`Nothing was written: there are rows for ${quote(path)}, which ${option("replace")} does not name. Name that partition too, or filter its rows out.`,
      );
    });
  }

  private async walk(list: FolderLister, onOther: (path: string) => void): Promise<string[]> {
    let folders = [""];
    for (const level of this.levels) {
      const children = await list(folders);
      folders = folders.flatMap((parent, at) =>
        children[at]!.flatMap((name) => {
          if (isNamed(name, level)) return `${parent}${name}/`;
          if (name.includes("=")) onOther(parent + name);
          return [];
        }),
      );
    }
    return folders.map((folder) => folder.slice(0, -1));
  }
}

function isNamed(folder: string, { column, values }: Level): boolean {
  const [, name, text] = /^([^=]*)=(.*)$/s.exec(folder) ?? [];
  if (name === undefined || unescaped(name).toLowerCase() !== column.name.toLowerCase()) return false;
  try {
    return values?.has(valueText(unescaped(text!), column)) ?? true;
  } catch (error) {
    // It is no value of the column's type, and so none of those that are named.
    if (error instanceof SparkflintError) return false;
    throw error;
  }
}

function unescaped(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

/** Equal exactly where two values are. Text is read as a cast to the column's type reads it. */
function valueText(value: unknown, { name, type }: Field): string {
  if (value === null || value === "" || value === NULL_FOLDER) return NULL_FOLDER;
  const subject = `The column ${quote(name)} in "replace"`;
  // A column of nothing but nulls says nothing of the table's type.
  const wanted = type === "void" ? "string" : type;
  const column =
    typeof value === "string" && isCastable("string", wanted)
      ? castColumn(buildColumn([value], "string", subject), field(name, "string"), wanted)
      : buildColumn([value], wanted, subject);
  return String(valueReader(column, wanted)(0));
}

/** Partitions can be replaced only in a table that has the same levels of folders. */
export function refuseOtherPartitioning(
  partitionBy: readonly string[],
  ofTable: readonly string[],
  path: string,
): void {
  if (partitionBy.join("/").toLowerCase() === ofTable.join("/").toLowerCase()) return;
  const has = ofTable.length > 0 ? `is partitioned by ${quoteAll(ofTable)}` : "is not partitioned";
  throw invalid(
    msg`Nothing was written: ${quote(path)} ${has}, but ${option("partitionBy")} is ${quoteAll(partitionBy)}. Partition the rows as the table is, or overwrite all of it.`,
  );
}

/** The decimal digits of each type of whole numbers. */
const DIGITS: Readonly<Record<string, number>> = { byte: 3, short: 5, integer: 10, long: 19 };

/** Whether the table's type holds every value of the new one, so that a cast changes none. */
export function canHold(old: DataType, added: DataType): boolean {
  if (added === "void" || (familyOf(old) === "string" && familyOf(added) === "string")) return true;
  const [holder, held] = [shapeOf(old), shapeOf(added)];
  const digits = DIGITS[held.family];
  if (old === "double") return added === "float" || (digits !== undefined && added !== "long");
  if (isIntegral(old)) return digits !== undefined && digits <= DIGITS[holder.family]!;
  if (holder.family !== "decimal") return false;
  const room = holder.precision - holder.scale;
  if (held.family === "decimal") return held.scale <= holder.scale && held.precision - held.scale <= room;
  return digits !== undefined && digits <= room;
}

export function cannotHold(added: Field, old: Field, file: string): SparkflintError {
  return new SparkflintError(
    "TYPE_MISMATCH",
    `Nothing was written: the column ${quote(added.name)} is ${typeText(added.type)}, but ${typeText(old.type)} in ` +
      `${file}. Cast it, or overwrite the whole table.`,
  );
}
