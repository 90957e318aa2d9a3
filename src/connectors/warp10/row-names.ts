// The series that each row of a write belongs to.
import { bytesColumn, type Column, fixedColumn, nullColumn, viewOf } from "../../engine/columns/column.js";
import { groupByKey } from "../../engine/columns/groups.js";
import { type Reader, valueReader } from "../../engine/values/read-values.js";
import { type Table, tableOf } from "../../engine/columns/table.js";
import { quote, SparkflintError } from "../../engine/errors.js";
import { isRecord } from "../../engine/parameters/parameters.js";
import { familyOf, type Field } from "../../engine/types/data-type.js";
import type { Schema } from "../../engine/types/schema.js";
import { warn } from "../../engine/warnings.js";
import { msg, option } from "../../engine/wording.js";
import { sortLabels, nameText, SERVER_LABELS } from "./names.js";

/** Numbers are positions in the schema. */
export interface Naming {
  readonly schema: Schema;
  /** A constant, or a column. */
  readonly className: string | number;
  readonly labels: readonly (readonly [string, string])[];
  readonly labelColumns: readonly number[];
}

type Label = readonly [name: string, value: string | number | bigint | boolean | null];

/** The names of the series, as an update takes them, and each row's position among those. */
export function nameSeries(rows: Table, naming: Naming): { names: string[]; seriesOfRow: Int32Array } {
  const { className, labelColumns } = naming;
  const indices = typeof className === "number" ? [className, ...labelColumns] : labelColumns;
  const parts = indices.flatMap((index) => comparableParts(rows.columns[index]!));
  // A key's columns come after the time, which plays no part here.
  const key = parts.map((_, index) => ({ index: index + 1, type: "binary" }));
  const { groupOfRow, firstRows } = groupByKey(tableOf([nullColumn(rows.length), ...parts]), key);

  const readName = nameReader(rows, naming);
  // Several groups may still name one series, as two maps in another order do.
  const series = new Map<string, { number: number; serverLabels: string }>();
  const seriesOfGroup = firstRows.map((row) => {
    const { name, serverLabels } = readName(row);
    const known = series.get(name) ?? { number: series.size, serverLabels };
    series.set(name, known);
    if (known.serverLabels !== serverLabels)
      warn(
        "WARP10_DIFFERS",
        msg`Series that differ only in .app, .owner or .producer become one, since Warp 10 sets those labels itself. To keep them apart, copy that label to a column of another name, and name it in ${option("key")}.`,
      );
    return known.number;
  });
  return { names: [...series.keys()], seriesOfRow: groupOfRow.map((group) => seriesOfGroup[group]!) };
}

/** The labels that the server sets itself tell no two series apart, so they are given apart from the name. */
function nameReader(rows: Table, naming: Naming): Reader<{ name: string; serverLabels: string }> {
  const { schema, className: given } = naming;
  const reader = (index: number): Reader => valueReader(rows.columns[index]!, schema[index]!.type);
  const readClass = typeof given === "number" ? reader(given) : () => given;
  const labelColumns = naming.labelColumns.map((index) => ({ field: schema[index]!, read: reader(index) }));
  return (row) => {
    const className = readClass(row) as string | null;
    if (!className)
      throw new SparkflintError(
        "INVALID_VALUE",
        `A row has the class ${quote(className)}. Give every row a class, or leave such rows out.`,
      );
    const fromColumns = labelColumns
      .flatMap(({ field, read }) => labelsIn(read(row), field))
      .flatMap(([name, value]) => (value === null ? [] : [[name, String(value)] as const]));
    const labels = new Map([...fromColumns, ...naming.labels]);
    const serverLabels = JSON.stringify(SERVER_LABELS.map((label) => labels.get(label)));
    for (const label of SERVER_LABELS) labels.delete(label);
    return { name: nameText({ className, labels: sortLabels(labels) }), serverLabels };
  };
}

/** A map of labels comes back from a JSON file as a struct, and from a CSV file as JSON text. */
function labelsIn(cell: unknown, { name, type }: Field): Label[] {
  if (cell === null) return [];
  if (cell instanceof Map) return [...(cell as Map<string, string | null>)];
  if (familyOf(type) === "struct") return Object.entries(cell as Record<string, string | null>);
  if (name === "labels" && typeof cell === "string" && cell.trimStart().startsWith("{")) {
    const parsed = labelsInJson(cell);
    if (parsed) return parsed;
    warn(
      "WARP10_DIFFERS",
      msg`The column "labels" has text that is no JSON object of strings, which becomes one label named labels. Make it a map, or name other columns in ${option("key")}.`,
    );
  }
  return [[name, cell as Label[1]]];
}

function labelsInJson(text: string): Label[] | undefined {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    return undefined;
  }
  const isText =
    isRecord(parsed) && Object.values(parsed).every((value) => value === null || typeof value === "string");
  return isText ? Object.entries(parsed as Record<string, string | null>) : undefined;
}

/**
 * Flat columns by which rows can be grouped: two rows are equal in these only if their cells are. A map's keys become two
 * columns of bytes, their text run together and their lengths, and so do its values.
 */
function comparableParts(column: Column): Column[] {
  if (column.kind === "struct") return [...(column.valid ? [fixedColumn(column.valid)] : []), ...column.children];
  if (column.kind !== "list") return [column];
  const { offsets, items, valid } = column;
  return (items.kind === "struct" ? items.children : []).flatMap((side) => {
    if (side.kind !== "bytes") return [];
    const lengths = side.offsets
      .slice(1)
      .map((end, item) => (side.valid?.[item] === 0 ? -1 : end - side.offsets[item]!));
    return [
      bytesColumn(
        offsets.map((item) => side.offsets[item]!),
        side.bytes,
        valid,
      ),
      bytesColumn(
        offsets.map((item) => 4 * item),
        viewOf(fixedColumn(lengths), Uint8Array),
        valid,
      ),
    ];
  });
}
