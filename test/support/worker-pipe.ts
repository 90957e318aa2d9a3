import { FrameKind, readFrame, writeFrame, writeJson } from "../../src/udf/worker/framing.js";
import { serveTasks } from "../../src/udf/worker/task-loop.js";

/** A pipe that reads these bytes, and keeps what is written. */
function memoryPipe(input = Buffer.alloc(0)) {
  const written = [];
  let position = 0;
  return {
    bytes: () => Buffer.concat(written),
    read(into) {
      const count = input.copy(into, 0, position);
      position += count;
      return count;
    },
    write: (pieces) => written[written.push(Buffer.concat(pieces)) - 1].length,
  };
}

/** Runs one task as a worker process does. Gives the payloads of its frames, by their kind. */
export async function runWorker(task, input = []) {
  const sent = memoryPipe();
  writeJson(sent, FrameKind.task, task);
  for (const bytes of input) writeFrame(sent, FrameKind.data, 0, [bytes]);
  writeFrame(sent, FrameKind.end, 0, []);
  const worker = memoryPipe(sent.bytes());
  await serveTasks(worker, task.version);

  const replies = memoryPipe(worker.bytes());
  const frames = [];
  for (let frame = readFrame(replies); frame; frame = readFrame(replies)) frames.push(frame);
  const payloads = (wanted) => frames.filter(({ kind }) => kind === wanted).map(({ payload }) => payload);
  return Object.fromEntries(Object.entries(FrameKind).map(([name, kind]) => [name, payloads(kind)]));
}

export const parseJson = (bytes) => JSON.parse(new TextDecoder().decode(bytes));
