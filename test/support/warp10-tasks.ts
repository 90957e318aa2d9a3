// Runs the Warp 10 connectors as the bridge would, without Spark: `open` once, then each task in turn.
import { onTestFinished } from "vitest";
import { readWarp10 } from "../../src/connectors/warp10/source.js";
import { writeWarp10 } from "../../src/connectors/warp10/sink.js";
import { buildColumn } from "../../src/engine/values/build-column.js";
import { encodeTable } from "../../src/engine/arrow/ipc.js";
import { valueReader } from "../../src/engine/values/read-values.js";
import { tableOf } from "../../src/engine/columns/table.js";
import { parseArguments } from "../../src/engine/parameters/parameters.js";
import { parseFields } from "../../src/engine/types/ddl.js";
import { WarningTally } from "../../src/engine/warnings.js";
import { startStandIn } from "./warp10-stand-in.js";
import { enterTask } from "../../src/engine/task-context.js";

/** A server for one test, which holds `lines`. Times are in its unit, and as the tasks give them. */
export async function serverWith(lines = [], { tokens = {}, unitsPerSecond = 1_000_000 } = {}) {
  const standIn = await startStandIn(unitsPerSecond);
  Object.assign(standIn.tokens, tokens);
  const tally = new WarningTally();
  const leaveTask = enterTask({ reporter: { warn: (warning) => tally.add(warning), progress: () => undefined } });
  onTestFinished(() => (leaveTask(), standIn.close()));

  const open = (connector, options, schemas = []) =>
    connector.open(parseArguments(connector.parameters, { url: standIn.url, ...options }, connector.name), {
      schemas,
      parallelism: 2,
      secrets: {},
    });

  async function put(own, token = "WRITE_TOKEN") {
    const request = { method: "POST", headers: { "X-Warp10-Token": token }, body: own.join("\n") };
    const reply = await fetch(`${standIn.url}/api/v0/update`, request);
    if (!reply.ok) throw new Error(await reply.text());
  }

  /** A generator of each task's tables. */
  async function tasks(selector, options = {}) {
    const { schema, state, parts } = await open(readWarp10, { token: "READ_TOKEN", selector, ...options });
    const wanted = schema.map((_, index) => index);
    return { schema, runs: parts.map((part) => readWarp10.run(state, { part, wanted, secrets: {} })) };
  }

  /** The rows by time, and at equal times in the order that they came. */
  async function read(selector, options) {
    const { schema, runs } = await tasks(selector, options);
    const rows = [];
    for (const run of runs) {
      for await (const { length, columns } of run) {
        const readers = schema.map(({ name, type }, at) => [name, valueReader(columns[at], at === 0 ? "long" : type)]);
        for (let row = 0; row < length; row++)
          rows.push(Object.fromEntries(readers.map(([name, cell]) => [name, cell(row)])));
      }
    }
    return rows.sort((a, b) => Number(a.time - b.time));
  }

  /** `rows` are lists of cells in time order: microseconds, and then `columns`. */
  async function write(columns, rows, options) {
    const schema = parseFields(`time timestamp, ${columns}`);
    const cells = schema.map(({ type }, at) =>
      buildColumn(
        rows.map((row) => row[at]),
        at === 0 ? "long" : type,
        "A cell",
      ),
    );
    const { state } = await open(writeWarp10, { token: "WRITE_TOKEN", ...options }, [schema]);
    const task = { input: [encodeTable(tableOf(cells))], secrets: {}, tasksAtOnce: 1 };
    for await (const { columns } of writeWarp10.run(state, task)) return Number(valueReader(columns[0], "long")(0));
  }

  await put(lines);
  const values = async (...call) => (await read(...call)).map(({ value }) => value);
  /** Those since the last call, as text. */
  const warnings = () =>
    tally.take().map(({ code, message, count }) => `${code} ${message}${count ? `: ${count}` : ""}`);
  return { standIn, put, tasks, read, values, write, warnings };
}
