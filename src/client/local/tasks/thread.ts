// The program of a worker thread: it answers each task that it is sent.
import { parentPort } from "node:worker_threads";
import { WarningTally } from "../../../engine/warnings.js";
import { TaskRunner } from "./task-runner.js";
import type { Task } from "./task.js";
import { type Answer, toFailure } from "./thread-messages.js";

const runner = new TaskRunner();

async function answer(task: Task): Promise<void> {
  const tally = new WarningTally();
  const reporter = { warn: tally.add.bind(tally), progress() {} };
  const send = (message: Answer, moved: ArrayBuffer[] = []): void => parentPort!.postMessage(message, moved);
  try {
    // A thread is ended from outside, so it need not pause.
    const result = await runner.run(task, reporter, () => Promise.resolve());
    const buffers = result.outputs.flatMap(({ block }) => ("buffer" in block ? [block.buffer as ArrayBuffer] : []));
    send({ result, warnings: tally.take() }, buffers);
  } catch (error) {
    send({ failure: toFailure(error), warnings: tally.take() });
  }
}

parentPort!.on("message", (task: Task) => void answer(task));
