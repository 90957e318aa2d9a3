// The series that each row of a write belongs to.
import { bytesColumn, type Column, fixedColumn, nullColumn, viewOf } from "../../engine/columns/column.js";
import { valueReader } from "../../engine/values/read-values.js";
import { type Table, tableOf } from "../../engine/columns/table.js";
import { quote, SparkflintError } from "../../engine/errors.js";
import { isRecord } from "../../engine/parameters/parameters.js";
import { familyOf, type Field } from "../../engine/types/data-type.js";
import type { Schema } from "../../engine/types/schema.js";
import { warn } from "../../engine/warnings.js";
import { inOrder, nameText, SERVER_LABELS } from "./names.js";
import { groupByKey } from "../../engine/columns/groups.js";

/** Numbers are positions in the schema. */
export interface Naming {
  readonly schema: Schema;
  /** A constant, or a column. */
  readonly className: string | number;
  readonly labels: readonly (readonly [string, string])[];
  readonly labelColumns: readonly number[];
}

type Label = readonly [name: string, value: string | number | bigint | boolean | null];

export function seriesIn(
  rows: Table,
  { schema, className, labels, labelColumns }: Naming,
): { names: string[]; seriesOfRow: Int32Array } {
  const naming = [...(typeof className === "number" ? [className] : []), ...labelColumns];
  const parts = naming.flatMap((index) => comparableParts(rows.columns[index]!));
  const key = parts.map((_, index) => ({ index: index + 1, type: "binary" }));
  const { groupOfRow, firstRows } = groupByKey(tableOf([nullColumn(rows.length), ...parts]), key);

  const readers = new Map(naming.map((index) => [index, valueReader(rows.columns[index]!, schema[index]!.type)]));
  // Unlike cells may still name one series, as two maps in another order do.
  const series = new Map<string, { number: number; origin: string }>();
  const seriesOfGroup = firstRows.map((row) => {
    const own = typeof className === "number" ? (readers.get(className)!(row) as string | null) : className;
    if (!own)
      throw new SparkflintError(
        "INVALID_VALUE",
        `A row has the class ${quote(own)}. Give every row a class, or leave such rows out.`,
      );
    const pairs = labelColumns.flatMap((index) => labelsIn(readers.get(index)!(row), schema[index]!));
    const present = pairs.flatMap(([name, text]) => (text === null ? [] : [[name, String(text)] as const]));
    const all = new Map([...present, ...labels]);
    // The server sets these itself, so they tell no two series apart.
    const origin = JSON.stringify(SERVER_LABELS.map((label) => all.get(label)));
    for (const label of SERVER_LABELS) all.delete(label);

    const name = nameText({ className: own, labels: inOrder(all) });
    if (!series.has(name)) series.set(name, { number: series.size, origin });
    if (series.get(name)!.origin !== origin)
      warn(
        "WARP10_DIFFERS",
        "Series that differ only in .app, .owner or .producer become one, since Warp 10 sets those labels itself. " +
          "To keep them apart, copy that label to a column of another name, and name it in key.",
      );
    return series.get(name)!.number;
  });
  return { names: [...series.keys()], seriesOfRow: groupOfRow.map((group) => seriesOfGroup[group]!) };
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
      'The column "labels" has text that is no JSON object of strings, which becomes one label named labels. ' +
        "Make it a map, or name other columns in key.",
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
  const isText = isRecord(parsed) && Object.values(parsed).every((own) => own === null || typeof own === "string");
  return isText ? Object.entries(parsed as Record<string, string | null>) : undefined;
}

/** Flat columns in which two rows are equal only if their cells are. A map gives the lengths and the bytes of each side. */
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
