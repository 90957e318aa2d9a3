import type { Table as ArrowTable } from "apache-arrow";
import { importColumn } from "../../engine/arrow/foreign.js";
import { refuse } from "../../engine/parameters/parameters.js";
import type { RowsNode } from "./from-rows.js";

/** A copy of an Arrow table, in Spark's types. */
export function tableFromArrow(table: ArrowTable): RowsNode {
  if (!Array.isArray(table?.batches)) refuse(table, "fromArrow's table", "an Arrow Table");
  const batches = table.batches.filter(({ numRows }) => numRows > 0);
  const imported = table.schema.fields.map((source, index) =>
    importColumn(
      source,
      batches.map(({ data }) => data.children[index]!),
    ),
  );
  return {
    kind: "rows",
    schema: imported.map(([field]) => field),
    rows: { length: table.numRows, columns: imported.map(([, column]) => column) },
  };
}
