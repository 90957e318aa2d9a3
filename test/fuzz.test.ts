// Our parsers give back the value that was written. Garbage gives a value or one of our errors, and never a hang.
import fc from "fast-check";
import { local, parseSummarizers, summarizers as s, windows as w } from "sparkflint";
import { describe, expect, test } from "vitest";
import { fixedColumn } from "../src/engine/columns/column.js";
import { encodeTable } from "../src/engine/arrow/ipc.js";
import { tableOf } from "../src/engine/columns/table.js";
import { parseDuration } from "../src/engine/time/duration.js";
import { parseFields } from "../src/engine/types/ddl.js";
import { FrameKind, readFrame, writeFrame } from "../src/udf/worker/framing.js";
import { serveTasks } from "../src/udf/worker/task-loop.js";
import { expectValueOrTypedError, garbage } from "./support/garbage.js";
import * as grammars from "./support/grammars.js";
import { holds, PROPERTY_TIMEOUT } from "./support/seeded.js";

const session = local();
const epoch = session.fromRows([{ time: 0n }], { timeUnit: "ns" });
const specs = (summarizers) => summarizers.map(({ spec }) => spec);

describe("what is written in any of its spellings reads back:", { timeout: PROPERTY_TIMEOUT }, () => {
  test("a duration", async () => {
    const property = fc.asyncProperty(grammars.duration, async ({ text, value }) => {
      expect(await epoch.shift(w.inFuture(text)).toArray()).toEqual([{ time: value }]);
    });
    await holds(property, 150);
  });

  test("a schema", async () => {
    const property = fc.asyncProperty(grammars.columns, async ({ text, value }) => {
      const [, ...columns] = await session.fromRows([], { schema: `time timestamp, ${text}` }).schema();
      expect(columns.map(({ name, type }) => ({ name, type }))).toEqual(value);
    });
    await holds(property, 150);
  });

  test("a formula", async () => {
    const property = fc.property(grammars.formula, ({ text, value }) => {
      expect(s.ols(text).spec).toEqual(value.spec);
    });
    await holds(property, 150);
  });

  test("a list of summarizers", async () => {
    const property = fc.property(grammars.summarizerList, ({ text, value }) => {
      expect(specs(parseSummarizers(text))).toEqual(specs(value));
    });
    await holds(property, 300);
  });
});

test.each([
  [
    "durations",
    (text) => parseDuration(text, "The test"),
    "1 0 . , - + e 5 s ms h min P T D W M Y µs",
    grammars.duration,
  ],
  ["formulas", (text) => s.ols(text), "y ~ + - 1 0 a b . * : ( ) ^", grammars.formula],
  [
    "summarizer text",
    parseSummarizers,
    "mean( ols( stack( quantile( ewma( x ) ) , [ ] 0.5 => alpha prefix ~ * true",
    grammars.summarizerList,
  ],
  ["schemas", parseFields, "a int array< map< struct< > : , decimal( 9 ) string", grammars.columns],
])(
  "the parser of %s answers garbage with a value or a typed error",
  { timeout: PROPERTY_TIMEOUT },
  (_, parse, words, valid) => {
    const validText = valid.map(({ text }) => text);
    return expectValueOrTypedError(garbage(words.split(" "), validText), parse, 1000);
  },
);

function pipeOver(input = Buffer.alloc(0)) {
  const written = [];
  return {
    bytes: () => Buffer.concat(written),
    read(into) {
      const count = input.copy(into);
      input = input.subarray(count);
      return count;
    },
    write(pieces) {
      written.push(Buffer.concat(pieces));
      return written.at(-1).length;
    },
  };
}

test("a damaged stream ends in an error frame, or in whole answers", { timeout: PROPERTY_TIMEOUT }, async () => {
  const query = { plan: [{ kind: "source", input: 0, options: {} }], schemas: [parseFields("time timestamp")] };
  const task = pipeOver();
  const request = { type: "survey", query, input: 0, partitions: 1 };
  writeFrame(task, FrameKind.task, 0, [Buffer.from(JSON.stringify({ version: "1", request }))]);
  const headers = [0, task.bytes().length];
  writeFrame(task, FrameKind.data, 0, [encodeTable(tableOf([fixedColumn(BigInt64Array.of(1n, 2n))]))]);
  headers.push(task.bytes().length);
  writeFrame(task, FrameKind.end, 0, []);

  const inHeader = fc.tuple(fc.constantFrom(...headers), fc.nat(11)).map(([header, offset]) => header + offset);
  const damage = fc.record({
    place: fc.oneof(inHeader, inHeader, inHeader, fc.nat(headers[1] - 1)),
    byte: fc.nat(255),
    end: fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, fc.integer({ min: 1, max: task.bytes().length })),
  });
  const endings = new Set();
  const property = fc.asyncProperty(damage, async ({ place, byte, end }) => {
    const bytes = task.bytes();
    bytes[place] = byte;
    const pipe = pipeOver(bytes.subarray(0, end));
    const served = await serveTasks(pipe, "1");
    const replies = pipeOver(pipe.bytes());
    let last;
    for (let frame; (frame = readFrame(replies));) last = frame.kind;
    expect(last).toBe(served ? FrameKind.end : FrameKind.error);
    endings.add(last);
  });
  await holds(property, 600);
  expect(endings.size).toBe(2);
});
