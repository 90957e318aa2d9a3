// The samples are what the bridge writes and reads, as its Scala suites show. Here a worker is held to the same ones.
import { expect, test } from "vitest";
import { decodeTable, encodeTable } from "../src/engine/arrow/ipc.js";
import { fixedColumn } from "../src/engine/columns/column.js";
import { tableOf } from "../src/engine/columns/table.js";
import { valueReader } from "../src/engine/values/read-values.js";
import { protocolSamples } from "./support/protocol-samples.js";
import { parseJson, runWorker } from "./support/worker-pipe.js";

const samples = protocolSamples("worker");
const frames = protocolSamples("frames");
const questions = Object.entries(samples).filter(([, sample]) => "answer" in sample);
const serve = (request, input) => runWorker({ ...frames.end.task, request }, input);

/** A sample's input is columns of longs, or the text of a file. In a task, an empty block ends a file. */
function inputBlocks({ request, input }) {
  if (!input) return [];
  if (input.text) return [Buffer.from(input.text), ...(request.type === "run" ? [Buffer.alloc(0)] : [])];
  return [encodeTable(tableOf(input.columns.map((values) => fixedColumn(BigInt64Array.from(values, BigInt)))))];
}

function columnsIn(bytes) {
  const { columns, length } = decodeTable(bytes);
  return columns.map((column) => Array.from({ length }, (_, row) => Number(valueReader(column, "long")(row))));
}

test.each(questions)("a worker answers the sample %s with its JSON", async (_, sample) => {
  const { data, error } = await serve(sample.request, inputBlocks(sample));
  expect(error.map(parseJson)).toEqual([]);
  // The bridge only hands on a schedule's job and a connector's state, so the samples have stand-ins for those.
  const { job, state } = sample.answer;
  const opaque = { ...(job && { job: expect.any(String) }), ...(state && { state: expect.any(Object) }) };
  expect(data.map(parseJson)).toEqual([job || state ? { ...sample.answer, ...opaque } : sample.answer]);
});

test("a worker answers the sample call with its rows", async () => {
  const { data } = await serve(samples.call.request, inputBlocks(samples.call));
  expect(data.map(columnsIn)).toEqual([samples.call.answerColumns]);
});

/** Opens the sample connector with more arguments, and runs it on this text. */
async function readCsv(input, more) {
  const { request } = samples.open;
  const call = { ...request.call, args: { ...request.call.args, types: { x: "long" }, ...more } };
  const opened = await serve({ ...request, call }, inputBlocks({ request, input }));
  const run = { ...samples.run.request, state: parseJson(opened.data[0]).state };
  return serve(run, inputBlocks({ request: run, input }));
}

test("a worker answers the sample run with its rows", async () => {
  const { data } = await readCsv(samples.run.input, {});
  expect(data.map(columnsIn)).toEqual([samples.run.answerColumns]);
});

test("the stages of the sample schedule give back the surveyed rows", async () => {
  const { job } = parseJson((await serve(samples["schedule-surveyed"].request)).data[0]);
  const request = { ...samples.stage.request, job };
  const routed = await serve(request, inputBlocks(samples.survey));
  const result = await serve({ ...request, stage: request.stage + 1 }, routed.data);
  expect(result.data.map(columnsIn)).toEqual([samples.survey.input.columns]);
});

test("the sample step takes the sample route's blocks, asks for its state, and gives the final rows", async () => {
  const { "route-stream": route, "step-stream": step } = samples;
  const routed = await serve(route.request, inputBlocks(route));
  // The end of the blocks, and the answer that there is no manifest yet.
  const { data } = await serve(step.request, [...routed.data, Buffer.alloc(0), Buffer.alloc(0)]);
  const names = data.slice(0, -2).map((bytes) => Buffer.from(bytes).toString().split("\n")[0]);
  expect(names).toEqual(["manifest", "input/0/0", "manifest"]);
  expect(columnsIn(data.at(-2))).toEqual(step.answerColumns);
  expect(parseJson(data.at(-1))).toEqual({ ...step.report, stateBytes: expect.toSatisfy(Number.isInteger) });
});

test("a task ends with the sample's frame", async () => {
  const { end } = await runWorker(frames.end.task);
  const measured = { cpuMillis: expect.toSatisfy(Number.isInteger), peakBytes: expect.toSatisfy(Number.isInteger) };
  expect(end.map(parseJson)).toEqual([{ ...frames.end.end, ...measured }]);
});

test("a failure comes as the sample's frame, with the option as data", async () => {
  const { error, end } = await runWorker(frames.error.task);
  expect([error.map(parseJson), end]).toEqual([[frames.error.error], []]);
});

test("a count of dropped rows comes as the sample's report", async () => {
  const { report } = await readCsv({ text: "time,x\n10,1\n20,?\n" }, { invalidCells: "drop" });
  expect(report.flatMap(parseJson)).toEqual(frames.report.report);
});
