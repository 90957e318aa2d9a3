// What a stream stores: how much, how much of it a step touches, and which queries may go on from it.
import { local, summarizers as s, windows as w } from "sparkflint";
import { describe, expect, test } from "vitest";
import { decodeTable } from "../../src/engine/arrow/ipc.js";
import { bucketsOf } from "../../src/engine/streams/bucket-hash.js";
import { tableOf } from "../../src/engine/columns/table.js";
import { buildColumn } from "../../src/engine/values/build-column.js";
import { expectFailure } from "../support/assertions.js";
import { startStream } from "../support/stream-driver.js";

const session = local();
const key = "k";
const PER_SECOND = 50;
const SECONDS = 400;

const rows = Array.from({ length: PER_SECOND * SECONDS }, (_, row) => ({
  time: (1000 * row) / PER_SECOND,
  k: row % 5,
  x: row % 17,
}));
const ticks = session.fromRows(rows, { schema: "time long, k int, x double", timeUnit: "ms" });
const live = new Map([[ticks, { lateness: "2s" }]]);
const second = (number: number) => new Map([[ticks, [[PER_SECOND * number, PER_SECOND * (number + 1)]]]]);

/** For each batch of one second: the state's size, and the bytes that the step has read and written. */
async function measure(series, options = {}) {
  const query = await startStream(series, { live, buckets: 1, pageBytes: 2000, ...options });
  const [store] = query.stores;
  return Array.from({ length: SECONDS }, (_, number) => {
    const before = store.moved;
    const [{ stateBytes }] = query.run(second(number)).reports;
    const stored = [...store.entries.values()].reduce((sum, { length }) => sum + length, 0);
    expect(stateBytes).toBe(stored);
    return { stored, moved: store.moved - before };
  });
}

const most = (batches, name) => Math.max(...batches.map((batch) => batch[name]));

test.each([
  ["an as-of join with no tolerance", () => ticks.asofJoin(ticks, { key, rightAlias: "last", strict: true })],
  ["a window", () => ticks.summarizeWindows(w.around("5s", "3s"), s.mean("x"), { key })],
  ["a running summary", () => ticks.addSummaryColumns([s.mean("x"), s.ewma("x")], { key })],
  ["a bucket that stays open", () => ticks.resample("1day", s.ohlc("x"), { key })],
  [
    "lag, fill and timeInState",
    () => ticks.lag("x", 3, { key }).fill("x", { method: "forward", key }).timeInState("k", { key }),
  ],
  ["a limit", () => ticks.limit(1_000_000)],
])("the state of %s is no larger after ten times as many rows", async (_, series) => {
  const batches = await measure(series());
  expect(most(batches, "stored")).toBeLessThan(1.2 * most(batches.slice(0, SECONDS / 10), "stored"));
});

test("a step touches little of a long window", async () => {
  const mean = (batches) => batches.slice(-50).reduce((sum, { moved }) => sum + moved, 0) / 50;
  const [short, long] = await Promise.all(
    ["30s", "300s"].map((length) => measure(ticks.summarizeWindows(w.inPast(length), s.mean("x"), { key }))),
  );
  expect(most(long, "stored")).toBeGreaterThan(8 * most(short, "stored"));
  // With pages this small, the list of them is most of the difference.
  expect(mean(long)).toBeLessThan(2.5 * mean(short));
});

test("a window that counts rows is written only now and then", async () => {
  const query = await startStream(ticks.summarizeWindows(w.pastRows(1000), s.count(), { key }), {
    live,
    buckets: 1,
    pageBytes: 2000,
  });
  const results = Array.from({ length: 200 }, (_, number) => query.run(second(number)));
  const [last] = results.slice(-1);
  expect(last.rows.at(-1).count).toBe(1000n);
  expect(query.stores[0].written / results.length).toBeLessThan(last.reports[0].stateBytes / 8);
});

describe("a checkpoint", () => {
  const windowed = (length = "5s", summarizer = s.sum("x")) =>
    ticks.summarizeWindows(w.inPast(length), summarizer, { key });

  async function resume(first, next, options = {}) {
    const earlier = await startStream(first, { live });
    for (let number = 0; number < 5; number++) earlier.run(second(number));
    return (await startStream(next, { live, stores: earlier.stores, ...options })).run(second(5));
  }

  test.each([
    [
      "another argument",
      windowed("6s"),
      {},
      /As its #1 it has summarizeWindows.*5s.*this query has summarizeWindows.*6s/,
    ],
    ["another summarizer", windowed("5s", s.mean("x")), {}, /"sum".*"mean"/],
    ["one more operator", windowed().dropMissing(), {}, /it has nothing, and this query has dropMissing/],
    ["other buckets", windowed(), { buckets: 5 }, /has 3 buckets, and this query has 5/],
  ])("of %s is refused with the difference", (_, next, options, message) =>
    expectFailure(() => resume(windowed(), next, options), "INVALID_ARGUMENT", message, "new checkpoint"),
  );

  test("goes on with another lateness, and with another value in a row function", async () => {
    const scaled = (factor) => windowed().addColumns({ y: ["double", (row) => factor * row.x] });
    const { rows: given } = await resume(scaled(2), scaled(3), { live: new Map([[ticks, { lateness: 0 }]]) });
    expect(given).toHaveLength(3 * PER_SECOND);
    expect(given.filter(({ x, y }) => y !== 3 * x)).toEqual([]);
    const edited = windowed().addColumns({ y: ["double", (row) => row.x] });
    await expectFailure(() => resume(scaled(2), edited), "INVALID_ARGUMENT", "another chain");
  });

  test("of a later version, or with an entry missing, is refused", async () => {
    const query = await startStream(windowed(), { live, buckets: 1 });
    query.run(second(0));
    const { entries } = query.stores[0];
    expect(decodeTable(entries.get("input/0/0")).length).toBe(PER_SECOND);
    entries.delete("input/0/0");
    await expectFailure(() => query.run(second(5)), "INVALID_VALUE", "lacks the entry input/0/0");
    entries.set("manifest", Buffer.from('{"version":2}'));
    await expectFailure(() => query.run(second(5)), "INVALID_VALUE", "version 2", "later sparkflint");
  });
});

test("a key's bucket is the stored format's", () => {
  const bucket = (value, type) =>
    bucketsOf(tableOf([buildColumn([value], type, "A key")]), [{ index: 0, type }], 1000)[0];
  const folded = (hash: number): number => ((hash ^ (hash >>> 16)) >>> 0) % 1000;
  // The published values of FNV-1a.
  expect([bucket("a", "string"), bucket("foobar", "string"), bucket(null, "string")]).toEqual(
    [0xe40c292c, 0xbf9cf968, 0x811c9dc5].map(folded),
  );
  const asBytes = bucket(Uint8Array.of(0xfe, ...Array(7).fill(0xff)), "binary");
  expect([bucket(-2, "short"), bucket(-2, "integer"), bucket(-2n, "long")]).toEqual([asBytes, asBytes, asBytes]);
});
