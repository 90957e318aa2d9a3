// What the client and the bridge really say to each other, against the samples that the Scala suites read.
import { expect, onTestFinished, test, vi } from "vitest";
import { Bridge } from "../src/client/spark/bridge.js";
import { REVISION } from "../src/client/spark/bridge-requests.js";
import { expectFailure } from "../test/support/assertions.js";
import { protocolSamples } from "../test/support/protocol-samples.js";
import { fileSession, scratchFolder, testSession } from "./support/session.js";

const spark = await fileSession();
const samples = protocolSamples("client");
const ticks = (session) =>
  session.fromDF(session.sql("SELECT timestamp_seconds(id) AS time, id, 1 AS day FROM range(4)"));

/** What the bridge does not read by name, or what may be left out. */
const OPAQUE = new Set(["options", "code", "metadata"]);
const OPTIONAL = new Set(["path", "table", "removed"]);

/** The paths at which a message has other members or other types than its sample. A list's items are like its first. */
function differences(message, sample, path) {
  if (Array.isArray(sample) && Array.isArray(message))
    return message.flatMap((item) => differences(item, sample[0], `${path}[]`));
  if (message === null || sample === null) return message === null ? [] : [path];
  if (typeof message !== typeof sample || Array.isArray(message) !== Array.isArray(sample)) return [path];
  if (typeof sample !== "object") return [];
  return [...new Set([...Object.keys(message), ...Object.keys(sample)])]
    .filter((name) => !OPAQUE.has(name) && !(OPTIONAL.has(name) && message[name] === undefined))
    .flatMap((name) => differences(message[name], sample[name], `${path}.${name}`));
}

function spyOnRequests() {
  const spy = vi.spyOn(Bridge.prototype, "ask");
  onTestFinished(() => spy.mockRestore());
  return spy;
}

test("every request and its answer have the members and types of their sample", async () => {
  const spy = spyOnRequests();
  const session = await testSession({});
  const folder = scratchFolder({ "dirty.csv": "time,x\n2024-01-01,1\n2024-01-02,?\n" });
  await session.registerFunction("twice", { returns: "long", args: ["long"], row: (id) => 2n * id });
  for await (const batch of ticks(session).filter("id > 1").batches()) expect(batch.numRows).toBeGreaterThan(0);
  for (const how of [{ mode: "error" }, { replace: { day: 1 } }])
    await ticks(session).writeParquet(folder("out"), { ...how, partitionBy: "day" });
  await expectFailure(
    () => session.sql("SELECT 1 / (id - id) AS x FROM range(1)").writeParquet(folder("no")),
    "SPARK_ERROR",
  );
  await ticks(session).write("noop", { path: folder("none"), mode: "overwrite" });
  await session
    .readCsv(folder("dirty.csv"), { types: { x: "long" }, invalidCells: "drop" })
    .toArray({ onWarning() {} });
  await session.table("none").backend.bridge.ask("probeExecutors", null);

  const exchanges = spy.mock.calls.map(([action, argument], call) => ({
    action,
    argument,
    ...spy.mock.settledResults[call],
  }));
  const found = exchanges.flatMap(({ action, argument, value }) => [
    ...differences(JSON.parse(JSON.stringify(argument)), samples[action].argument, `${action}.argument`),
    ...differences(value, samples[action].answer, `${action}.answer`),
  ]);
  expect(found).toEqual([]);
  // `hold` is a query, whose answer `batches()` has used. Only an in-process driver takes `expose`.
  const asked = new Set([...exchanges.map(({ action }) => action), "hold", "expose"]);
  expect([...asked].sort()).toEqual(Object.keys(samples).sort());
  expect(samples.open.answer.revision).toBe(REVISION);
});

test("a server with an earlier build of this version is refused", async () => {
  spyOnRequests().mockResolvedValueOnce({ ...samples.open.answer, lacking: [], revision: undefined });
  await expectFailure(() => testSession({}), "VERSION_MISMATCH", /earlier build/);
});

test("an error keeps the names of options as data, from the driver's worker and from a task", async () => {
  const numbers = spark.fromDF(spark.sql("SELECT id AS time FROM range(3)"));
  const dirty = scratchFolder({ "a.csv": `time,x\n${"2024-01-01,1\n".repeat(100_000)}2024-01-02,?\n` })("a.csv");
  const errors = [
    await numbers.toArray().catch((e) => e),
    await spark
      .readCsv(dirty)
      .toArray()
      .catch((e) => e),
  ];
  expect(errors[0].parts).toContainEqual(expect.objectContaining({ option: "timeUnit" }));
  expect(errors[1].parts).toContainEqual(expect.objectContaining({ option: "invalidCells" }));
});

test.each([
  ["price * 2 > t.size", ["price", "t", "size"]],
  ["note = 'time' -- time", ["note"]],
  ["exists(xs, x -> x > `Time`)", ["xs", "x", "Time"]],
  ["id IN (WITH a AS (SELECT k FROM b WHERE time > 0) SELECT k FROM a)", ["id", "k", "time"]],
  ["hash(*) > 0", null],
  ["IDENTIFIER('ti' || 'me') > 0", null],
  ["price >", null],
])("the columns that %s mentions", async (condition, names) => {
  const found = await spark.table("none").backend.bridge.ask("findColumns", { conditions: [condition] });
  expect(found && found.toSorted()).toEqual(names && names.toSorted());
});

test("explain() says why Parquet is shuffled", async () => {
  const path = scratchFolder()("out");
  await ticks(spark).addColumns({ list: "array(id)" }).writeParquet(path);
  const plain = { columns: ["id"] };
  const indirect = await testSession({ "spark.flint.parquet.direct": "false" });
  expect(await spark.readParquet(path, plain).explain()).not.toContain("is shuffled");
  expect(await spark.readParquet(path).explain()).toContain(
    'input 1 is shuffled (its column "list" has the type array)',
  );
  expect(await indirect.readParquet(path, plain).explain()).toContain("(spark.flint.parquet.direct is false)");
  const filtered = (condition) =>
    spark.fromDF(spark.sql(`SELECT time, id FROM parquet.\`${path}\` WHERE ${condition}`)).explain();
  expect(await filtered("id > 1")).not.toContain("is shuffled");
  expect(await filtered("size(list) > 0")).toContain('(its column "list" has the type array)');
  expect(await filtered("id > rand()")).toContain("(its filter is random, or has a subquery or a user's function)");
});
