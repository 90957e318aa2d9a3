import { expect, test } from "vitest";
import { FrameKind, readFrame, writeFrame } from "../src/udf/worker/framing.js";
import { serveTasks } from "../src/udf/worker/task-loop.js";

/** A pipe that moves at most five bytes a call. */
function trickle(input = []) {
  const written = [];
  return {
    written,
    read(into) {
      const bytes = input.splice(0, Math.min(5, into.length));
      into.set(bytes);
      return bytes.length;
    },
    write(pieces) {
      const bytes = Buffer.concat(pieces).subarray(0, 5);
      written.push(...bytes);
      return bytes.length;
    },
  };
}

test("a frame survives partial reads and writes", () => {
  const out = trickle();
  writeFrame(out, FrameKind.data, 258, [Uint8Array.of(1, 2, 3), Uint8Array.of(), Uint8Array.of(4, 5, 6, 7, 8, 9)]);
  expect(out.written).toEqual([2, 0, 0, 0, 2, 1, 0, 0, 9, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  const pipe = trickle(out.written);
  expect(readFrame(pipe)).toEqual({
    kind: FrameKind.data,
    target: 258,
    payload: Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9),
  });
  expect(readFrame(pipe)).toBeUndefined();
});

test("a task that is cut anywhere ends in an error frame, never in an end frame", async () => {
  const query = {
    plan: [{ kind: "source", input: 0, options: {} }],
    schemas: [[{ name: "time", type: "timestamp", metadata: {} }]],
  };
  const task = trickle();
  writeFrame(task, FrameKind.task, 0, [
    Buffer.from(JSON.stringify({ version: "1", request: { type: "describe", query } })),
  ]);
  writeFrame(task, FrameKind.end, 0, []);
  for (let length = 1; length <= task.written.length; length++) {
    const pipe = trickle(task.written.slice(0, length));
    const whole = length === task.written.length;
    expect(await serveTasks(pipe, "1")).toBe(whole);
    const replies = trickle(pipe.written);
    const kinds = [readFrame(replies), readFrame(replies)].filter(Boolean).map(({ kind }) => kind);
    expect(kinds.at(-1)).toBe(whole ? FrameKind.end : FrameKind.error);
  }
});

test("a worker refuses a task from another version", async () => {
  const task = trickle();
  writeFrame(task, FrameKind.task, 0, [Buffer.from(JSON.stringify({ version: "2", request: {} }))]);
  const pipe = trickle(task.written);
  expect(await serveTasks(pipe, "1")).toBe(false);
  expect(Buffer.from(pipe.written).toString()).toMatch(/VERSION_MISMATCH.*sparkflint 2, but this worker is 1/);
});
