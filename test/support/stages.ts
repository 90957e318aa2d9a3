// Plays the driver, so that a test can see the schedule and every block that a stage sends.
import { decodeTable } from "../../src/engine/arrow/ipc.js";
import { Engine } from "../../src/engine/protocol/engine.js";

const LABEL_BYTES = 16;

export function ask(request, input = []) {
  const [{ bytes }] = new Engine().serve(request, 0, input);
  return JSON.parse(Buffer.concat(bytes).toString());
}

export const sizingFor = (rangeBytes) => ({ rangeBytes, mostBytes: 1 << 30, parallelism: 1 });

/** Each table is one partition of one batch. */
export function scheduleOf(query, batches, rangeBytes) {
  const surveys = batches.map((batch, input) => ({
    partitions: [ask({ type: "survey", query, input, partitions: 1 }, [batch])],
  }));
  return ask({ type: "schedule", query, surveys, sizing: sizingFor(rangeBytes) });
}

export const stageNames = ({ stages }) => stages.map(({ name }) => name);

/** Runs all stages but the last. For each, and each partition of the next, the blocks that were sent there. */
export function blocksSent({ job, stages }, batches) {
  const engine = new Engine();
  const sent = [];
  for (const [stage, wiring] of stages.slice(0, -1).entries()) {
    const blocks = Array.from({ length: wiring.targets }, () => []);
    const isRoute = wiring.kind === "route";
    for (const partition of isRoute ? [0] : wiring.partitions) {
      const input = isRoute ? [batches[wiring.input]] : wiring.reads.flatMap((read) => sent[read][partition]);
      for (const { target, bytes } of engine.serve({ type: "stage", job, stage }, partition, input))
        blocks[target].push(new Uint8Array(Buffer.concat(bytes)));
    }
    sent.push(blocks);
  }
  return sent;
}

export const rowsOfBlock = (block) => decodeTable(block.subarray(LABEL_BYTES));
