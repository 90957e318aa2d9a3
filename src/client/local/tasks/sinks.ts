import { decodeTable } from "../../../engine/arrow/ipc.js";
import { concatBytes } from "../../../engine/columns/concat.js";
import type { Output } from "../../../engine/exchange/block.js";
import type { FileSink } from "../encoders/file-writer.js";
import type { Scratch } from "../files/scratch.js";
import { keepBlock } from "../files/store.js";
import type { Sink, TaskResult } from "./task.js";

/** Takes the outputs of one task. It must be finished or abandoned. */
export interface Outlet {
  add(output: Output): Promise<void> | void;
  finish(): Promise<TaskResult> | TaskResult;
  abandon?(): Promise<void>;
}

export async function openSink(sink: Sink, scratch: Scratch): Promise<Outlet> {
  if (sink.kind === "files") return openFiles(sink, scratch);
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

async function openFiles(sink: FileSink, scratch: Scratch): Promise<Outlet> {
  const writer = new (await import("../encoders/file-writer.js")).FileWriter(sink);
  return {
    add: ({ bytes }) => writer.add(decodeTable(writer.keepsRows ? concatBytes(bytes) : scratch.joined(bytes))),
    async finish() {
      await writer.finish();
      return { outputs: [], rows: writer.rows, files: writer.files };
    },
    abandon: () => writer.abandon(),
  };
}
