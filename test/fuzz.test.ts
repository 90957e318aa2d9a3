// Whatever the input, the answer is a value or one of our errors: never another exception, and never a hang.
import { SparkflintError } from "sparkflint";
import { expect, test } from "vitest";
import { fixedColumn } from "../src/engine/columns/column.js";
import { encodeTable } from "../src/engine/arrow/ipc.js";
import { tableOf } from "../src/engine/columns/table.js";
import { parseFormula } from "../src/engine/regression/formula.js";
import { parseSummarizers } from "../src/engine/sql/summarizer-text.js";
import { summarizers } from "../src/engine/summarizers/index.js";
import { parseDuration } from "../src/engine/time/duration.js";
import { parseFields } from "../src/engine/types/ddl.js";
import { FrameKind, readFrame, writeFrame } from "../src/udf/worker/framing.js";
import { serveTasks } from "../src/udf/worker/task-loop.js";
import { seeded } from "./support/random.js";

const ODD = [
  "",
  " ",
  "\0",
  "\ud800",
  "é",
  "`",
  "'",
  "__proto__",
  "constructor",
  "1e999",
  "9".repeat(400),
  "(".repeat(300),
];

test.each([
  ["durations", (text) => parseDuration(text, "The test"), "1 0 . , - + e 5 s ms h min P T D W M Y µs"],
  ["formulas", parseFormula, "y ~ + - 1 0 a b . * : ( ) ^"],
  [
    "summarizer text",
    (text) => summarizers.parse(parseSummarizers(text), "The test"),
    "mean( ols( stack( quantile( ewma( x ) ) , [ ] 0.5 => alpha prefix ~ * true",
  ],
  ["schemas", parseFields, "a int array< map< struct< > : , decimal( 9 ) string"],
])("the parser of %s gives a value or a typed error", (_, parse, alphabet) => {
  const random = seeded(6);
  const outcomes = { parsed: 0, refused: 0 };
  for (let run = 0; run < 20_000; run++) {
    const words = Array.from({ length: 1 + random.below(8) }, () =>
      random.pick(random.below(12) ? alphabet.split(" ") : ODD),
    );
    const text = words.join(random.pick(["", " "]));
    try {
      parse(text);
      outcomes.parsed++;
    } catch (error) {
      if (!(error instanceof SparkflintError)) throw new Error(`${JSON.stringify(text)} threw ${error}`);
      outcomes.refused++;
    }
  }
  expect(Math.min(outcomes.parsed, outcomes.refused)).toBeGreaterThan(0);
});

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

test("a damaged stream ends in an error frame, or in whole answers", async () => {
  const query = { plan: [{ kind: "source", input: 0, options: {} }], schemas: [parseFields("time timestamp")] };
  const task = pipeOver();
  const request = { type: "survey", query, input: 0, partitions: 1 };
  writeFrame(task, FrameKind.task, 0, [Buffer.from(JSON.stringify({ version: "1", request }))]);
  const headers = [0, task.bytes().length];
  writeFrame(task, FrameKind.data, 0, [encodeTable(tableOf([fixedColumn(BigInt64Array.of(1n, 2n))]))]);
  headers.push(task.bytes().length);
  writeFrame(task, FrameKind.end, 0, []);

  const random = seeded(7);
  const endings = new Set();
  for (let run = 0; run < 1500; run++) {
    const bytes = task.bytes();
    const place = random.below(4) ? random.pick(headers) + random.below(12) : random.below(headers[1]);
    bytes[place] = random.below(256);
    const pipe = pipeOver(bytes.subarray(0, random.below(5) ? bytes.length : 1 + random.below(bytes.length)));
    const served = await serveTasks(pipe, "1");
    const replies = pipeOver(pipe.bytes());
    let last;
    for (let frame; (frame = readFrame(replies));) last = frame.kind;
    expect(last).toBe(served ? FrameKind.end : FrameKind.error);
    endings.add(last);
  }
  expect(endings.size).toBe(2);
});
