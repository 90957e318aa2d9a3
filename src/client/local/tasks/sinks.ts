import { decodeTable } from "../../../engine/arrow/ipc.js";
import { concatBytes } from "../../../engine/columns/concat.js";
import type { Output } from "../../../engine/exchange/block.js";
import { keepBlock } from "../files/store.js";
import type { Sink, TaskResult } from "./task.js";

/** Takes the outputs of one task. */
export interface Outlet {
  add(output: Output): void;
  finish(): TaskResult;
}

export function openSink(sink: Sink): Outlet {
  const result = { outputs: [] as TaskResult["outputs"][number][], rows: 0, files: 0 };
  return {
    add({ target, bytes: pieces }) {
      const bytes = concatBytes(pieces);
      const rows = sink.kind === "blocks" ? 0 : decodeTable(bytes).length;
      result.rows += rows;
      if (sink.kind === "count") return;
      result.outputs.push({ target, rows, block: sink.store ? keepBlock(sink.store, bytes) : bytes });
    },
    finish: () => result,
  };
}
