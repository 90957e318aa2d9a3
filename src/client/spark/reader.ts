import { decodeTable } from "../../engine/arrow/ipc.js";
import { textReader } from "../../engine/values/read-values.js";
import { emptyTable, tableBytes } from "../../engine/columns/table.js";
import type { Schema } from "../../engine/types/schema.js";
import type { ResultBatch, Control } from "../backend/backend.js";
import { type Bridge, bridgeRelation, parseAnswer } from "./bridge.js";
import { fieldsFromProto } from "./proto-types.js";
import * as r from "./relations.js";

/** What the driver holds of a result that is read in pages, unless one partition is larger. */
const PAGE_BYTES = 128 << 20;
/** Partitions may be far larger than those before them. */
const MOST_PARTITIONS = 16;

/** A relation's rows in order, in one batch at least. */
export async function* readBatches(
  bridge: Bridge,
  relation: r.Relation,
  control: Control,
): AsyncGenerator<ResultBatch> {
  let schema: Schema = [];
  let empty = true;
  for await (const response of bridge.execute(r.rootPlan(relation), control)) {
    if (response.schema) schema = fieldsFromProto(response.schema);
    if (response.responseType.case !== "arrowBatch" || response.responseType.value.rowCount === 0n) continue;
    empty = false;
    // A copy, which is aligned as the columns need.
    yield { schema, rows: decodeTable(new Uint8Array(response.responseType.value.data)) };
  }
  if (empty) yield { schema, rows: emptyTable(schema.length) };
}

/** The same, but Spark computes a few partitions only when the ones before them have been read. */
export async function* readBatchesInPages(
  bridge: Bridge,
  relation: r.Relation,
  control: Control,
): AsyncGenerator<ResultBatch> {
  const view = r.uniqueName();
  try {
    await bridge.run(r.viewCommand(relation, view, false), control);
    let partitions = 0;
    for await (const { rows } of readBatches(bridge, bridgeRelation("hold", { view }, { inRow: true }), control))
      partitions = parseAnswer<"hold">(textReader(rows.columns[0]!)(0));

    for (let [from, count] = [0, 2]; from < Math.max(1, partitions);) {
      const page = await bridge.ask("page", { view, from, until: from + count }, control);
      let bytes = 1;
      for await (const batch of readBatches(bridge, r.namedTable(page), control)) {
        bytes += tableBytes(batch.rows);
        yield batch;
      }
      from += count;
      count = Math.max(1, Math.min(2 * count, MOST_PARTITIONS, Math.floor((count * PAGE_BYTES) / bytes)));
    }
  } finally {
    await bridge.ask("release", { view }).catch(() => undefined);
  }
}
