import { readFileSync } from "node:fs";
import { type ErrorCode, SparkflintError } from "../../engine/errors.js";
import { mentionsOptions, type MessagePart } from "../../engine/wording.js";
import { Responder, type WorkerRequest } from "./requests.js";
import { brokenStream, FrameKind, type Pipe, readFrame, writeFrame, writeJson } from "./framing.js";
import { TaskReporter } from "./task-reporter.js";
import { enterTask } from "../../engine/task-context.js";
import { NODE_FUNCTION_HOST } from "../closures/unpack.js";
import { CallerSpelling } from "./sql-spelling.js";
import type { Output } from "../../engine/exchange/block.js";

interface Task {
  readonly version: string;
  /** Numbers that name one run of a Spark stage. Without them, the task shares users' functions with no other. */
  readonly stage?: readonly number[] | null;
  readonly request: WorkerRequest;
}

/** The payload of an error frame. The bridge hands it on to the client as it is. */
interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  /** Where the message mentions options. */
  readonly parts?: readonly MessagePart[];
}

/**
 * Serves tasks until the stream ends or one fails. A task is its request, data frames and an end; its answer is data
 * frames, reports and an end. Only that last frame says that the answer is whole.
 */
export async function serveTasks(pipe: Pipe, version: string): Promise<boolean> {
  const responder = new Responder();
  let stage: { readonly id?: string } = {};
  try {
    for (let frame = readFrame(pipe); frame; frame = readFrame(pipe)) {
      if (frame.kind !== FrameKind.task) throw brokenStream("holds data outside a task");
      const task = JSON.parse(new TextDecoder().decode(frame.payload)) as Task;
      if (task.version !== version) {
        throw new SparkflintError(
          "VERSION_MISMATCH",
          `The driver has sparkflint ${task.version}, but this worker is ${version}. Give the driver and the executors the same jar.`,
        );
      }
      const id = task.stage?.join();
      if (id === undefined || id !== stage.id) stage = { id };
      const usage = await runTask(pipe, responder, task.request, frame.target, stage);
      writeJson(pipe, FrameKind.end, { version, ...usage });
    }
    return true;
  } catch (error) {
    writeJson(pipe, FrameKind.error, toFailure(error));
    return false;
  }
}

async function runTask(
  pipe: Pipe,
  responder: Responder,
  request: WorkerRequest,
  partition: number,
  stage: object,
): Promise<{ cpuMillis: number; peakBytes: number }> {
  const before = process.cpuUsage();
  const input = dataFrames(pipe);
  const spelling = new CallerSpelling(request);
  const reporter = new TaskReporter(pipe, spelling);
  const leaveTask = enterTask({ reporter, functionHost: NODE_FUNCTION_HOST, stage });
  const send = ({ target, bytes }: Output): void => {
    reporter.flush();
    writeFrame(pipe, FrameKind.data, target, bytes);
  };
  try {
    for await (const output of responder.answer(request, partition, input, send)) send(output);
  } catch (error) {
    throw spelling.error(error);
  } finally {
    leaveTask();
    reporter.flush();
  }
  while (!input.next().done);
  const { user, system } = process.cpuUsage(before);
  return { cpuMillis: Math.round((user + system) / 1000), peakBytes: peakBytes() };
}

function* dataFrames(pipe: Pipe): Generator<Uint8Array> {
  for (;;) {
    const frame = readFrame(pipe);
    if (frame?.kind === FrameKind.end) return;
    if (frame?.kind !== FrameKind.data) throw brokenStream("ends inside a task");
    yield frame.payload;
  }
}

function toFailure(error: unknown): Failure {
  if (error instanceof SparkflintError)
    return { code: error.code, message: error.message, ...(mentionsOptions(error) && { parts: error.parts }) };
  const detail = error instanceof Error ? (error.stack ?? error.message) : String(error);
  return {
    code: "WORKER_FAILED",
    message: `A worker failed. If the cause below is not yours, please report it.\n${detail}`,
  };
}

/** On Linux a process inherits the `maxRSS` of the one that started it, which here is the JVM. */
function peakBytes(): number {
  let kilobytes: string | undefined;
  try {
    kilobytes = /^VmHWM:\s*(\d+) kB/m.exec(readFileSync("/proc/self/status", "latin1"))?.[1];
  } catch {
    // Other systems have no such file.
  }
  return 1024 * Number(kilobytes ?? process.resourceUsage().maxRSS);
}
