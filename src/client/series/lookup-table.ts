import * as p from "../../engine/parameters/parameters.js";
import { BROADCAST } from "../../engine/plan/broadcast-source.js";
import { TIME } from "../../engine/types/schema.js";
import type { Backend } from "../backend/backend.js";
import type { SeriesNode, TableNode } from "../backend/nodes.js";
import { tableFromRows } from "../input/from-rows.js";
import { DataFrame, Dataset } from "./dataset.js";

/** `lookup`'s table as an input of the plan. */
export function broadcastNode(table: unknown, backend: Backend): SeriesNode {
  return { kind: "source", table: tableNode(table, backend), options: BROADCAST };
}

function tableNode(table: unknown, backend: Backend): TableNode {
  if (table instanceof DataFrame) {
    if (table.backend === backend) return table.table;
    throw p.invalid("lookup got a DataFrame of another session. Make both from one session.");
  }
  if (table instanceof Dataset)
    throw p.invalid("lookup needs a table without time, but got a series. Join it with asofJoin, or pass its toDF().");
  if (typeof table !== "object" || table === null || !(Symbol.iterator in table))
    return p.refuse(table, "lookup's table", "a DataFrame or a list of objects");
  const rows = Array.from(table as Iterable<unknown>, (row, index) =>
    p.isRecord(row) ? row : p.refuse(row, `lookup's row ${index}`, "an object"),
  );
  if (rows.length === 0)
    throw p.invalid("lookup's list is empty, so its columns are unknown. Give it a row, or pass a DataFrame.");
  return tableFromRows(rows, undefined, TIME);
}
