// The engine's share of a filter that moves toward the tables. The test plays the optimizer's part.
import fc from "fast-check";
import { local, summarizers as s, windows as w } from "sparkflint";
import { expect, test } from "vitest";
import { fuse } from "../src/client/backend/nodes.js";
import { newStore } from "../src/client/local/files/store.js";
import { LocalAction } from "../src/client/local/local-action.js";
import { describeQuery, QueryRun } from "../src/client/local/run-query.js";
import { scanOfRows } from "../src/client/local/scan.js";
import { Dataset } from "../src/client/series/dataset.js";
import { decodeTable } from "../src/engine/arrow/ipc.js";
import { concatTables, takeRows } from "../src/engine/columns/table.js";
import { buildSeries, expectRows, mixedChains, programsFor, reachingChains } from "./support/chains/check.js";
import { literal } from "./support/chains/code.js";
import { holds, PROPERTY_TIMEOUT } from "./support/seeded.js";

const session = local();
const toObjects = ({ backend }, schema, rows) => new Dataset(backend, { kind: "rows", schema, rows }).toArray();

async function queryFor(series) {
  const { plan, inputs } = fuse(series.node, () => false);
  const [schemas, tables] = [[], []];
  for (const input of inputs) {
    const batches = [];
    for await (const batch of series.backend.read(input)) batches.push(batch);
    schemas.push(batches[0].schema);
    tables.push(concatTables(batches.map(({ rows }) => rows)));
  }
  return { query: { plan, schemas }, tables };
}

async function run(series, query, tables) {
  const { schema } = describeQuery(query);
  const batches = [];
  const action = new LocalAction(series.backend);
  const scan = async (input, columns) => scanOfRows(tables[input], columns);
  const { works } = await new QueryRun(query, action, newStore(Infinity), 2 ** 40).prepare(scan);
  for await (const { outputs } of action.run([{ works, sink: { kind: "blocks" } }]))
    batches.push(...outputs.map(({ block }) => decodeTable(block)));
  return toObjects(series, schema, concatTables(batches, schema.length));
}

const programs = programsFor(fc.oneof(mixedChains, reachingChains));
const percent = fc.noBias(fc.nat(99));
const at = (items, percentile) => items[Math.floor((items.length * percentile) / 100)];

test(
  "the rows of a span are the same when the sources keep only the times that it needs",
  { timeout: PROPERTY_TIMEOUT },
  async () => {
    const property = fc.asyncProperty(
      programs,
      percent,
      percent,
      fc.boolean(),
      async ({ text, expected, ranges }, a, b, withLast) => {
        fc.pre(expected.rows.length > 0);
        const begin = at(expected.rows, Math.min(a, b)).time;
        const end = at(expected.rows, Math.max(a, b)).time + BigInt(withLast);
        const passes = ({ time }) => time >= begin && time < end;
        const series = await buildSeries(session, text, ranges);
        const { query, tables } = await queryFor(series);
        const rows = await run(series, { ...query, span: [`${begin}`, `${end}`] }, tables);
        expectRows(rows.filter(passes), { rows: expected.rows.filter(passes) }, ranges);
      },
    );
    await holds(property, 80);
  },
);

test(
  "the rows with a value are the same when every table that may be is filtered for it",
  { timeout: PROPERTY_TIMEOUT },
  async () => {
    const property = fc.asyncProperty(programs, percent, percent, async ({ text, expected, ranges }, column, row) => {
      const series = await buildSeries(session, text, ranges);
      const { query, tables } = await queryFor(series);
      const { schema, filters } = describeQuery(query);
      const index = at(filters.flat(), column)?.[0];
      fc.pre(index !== undefined && expected.rows.length > 0);
      const { name } = schema[index];
      const value = literal(at(expected.rows, row)[name]);

      for (const [input, pairs] of filters.entries()) {
        const pair = pairs.find(([ofResult]) => ofResult === index);
        if (!pair) continue;
        const objects = await toObjects(series, query.schemas[input], tables[input]);
        const kept = [...objects.keys()].filter(
          (at) => literal(objects[at][query.schemas[input][pair[1]].name]) === value,
        );
        tables[input] = takeRows(tables[input], Int32Array.from(kept));
      }
      const passes = (row) => literal(row[name]) === value;
      expectRows((await run(series, query, tables)).filter(passes), { rows: expected.rows.filter(passes) }, ranges);
    });
    await holds(property, 80);
  },
);

const table = (columns) => session.fromRows([], { schema: `time long, ${columns}`, timeUnit: "s" });
const [trades, quotes] = [table("symbol string, price double"), table("bid double, symbol string")];
const key = "symbol";
const MINUTE = w.inPast("1min");

/** For each table, the columns that a filter reaches. */
async function filtered(series) {
  const { query } = await queryFor(series);
  return describeQuery(query).filters.map((pairs, input) =>
    pairs.map(([, column]) => query.schemas[input][column].name),
  );
}

test("a filter on the key reaches both sides of a join, and any other only the left", async () => {
  const joined = trades.asofJoin(quotes, { key });
  expect(await filtered(joined)).toEqual([["symbol", "price"], ["symbol"]]);
  expect(await filtered(joined.resample("1h", s.mean("bid"), { key }))).toEqual([["symbol"], ["symbol"]]);
  expect(await filtered(joined.summarizeWindows(MINUTE, s.mean("bid")))).toEqual([[], []]);
});

test("a filter passes no key that is a double, no key of another type, and no function", async () => {
  expect(await filtered(trades.lag("symbol", 1, { key: "price" }))).toEqual([[]]);
  expect(await filtered(table("id int").leftJoin(table("id long, x int"), { key: "id" }))).toEqual([["id"], []]);
  expect(await filtered(trades.keepRows(() => true))).toEqual([[]]);
});

/** For each table, the least and the greatest second that the result's seconds from 1000 to 1999 take. */
async function secondsRead(series) {
  const { query } = await queryFor(series);
  const { times } = describeQuery({ ...query, span: ["1000000000000", "2000000000000"] });
  return times.map((bounds) => bounds.map(Number).map((bound) => (Math.abs(bound) > 1e9 ? bound * Infinity : bound)));
}

test("a filter on time is widened by what the operators need, and by no more", async () => {
  const averaged = (tolerance) => trades.asofJoin(quotes, { key, tolerance }).summarizeWindows(MINUTE, s.mean("bid"));
  expect(await secondsRead(averaged("5s"))).toEqual([
    [940, 1999],
    [935, 1999],
  ]);
  expect(await secondsRead(averaged(undefined))).toEqual([
    [940, 1999],
    [-Infinity, 1999],
  ]);
  expect(await secondsRead(trades.shift(w.inFuture("100s")))).toEqual([[900, 1899]]);
  expect(await secondsRead(trades.keepRows(() => true))).toEqual([[-Infinity, Infinity]]);
});

test.each(["1h", "1d", "1w", "1month"])(
  "buckets of %s in a time zone are the same within any span",
  async (frequency) => {
    // Every 31 hours for three months, across the start of summer time.
    const rows = Array.from({ length: 70 }, (_, x) => ({ time: new Date(Date.UTC(2024, 1, 1, 31 * x)), x }));
    const [march, april] = [Date.UTC(2024, 2, 1), Date.UTC(2024, 3, 1, 12)].map(
      (millis) => BigInt(millis) * 1_000_000n,
    );
    for (const gaps of [false, true]) {
      const series = session.fromRows(rows).resample(frequency, s.sum("x"), { timeZone: "America/New_York", gaps });
      const { query, tables } = await queryFor(series.repartition(5));
      const whole = await series.toArray();
      for (const [begin, end] of [
        [march, april],
        [-(2n ** 63n), april],
        [march, 2n ** 63n],
      ]) {
        const passes = ({ time }) => time >= begin && time < end;
        const found = await run(series, { ...query, span: [`${begin}`, `${end}`] }, tables);
        expect(whole.filter(passes)).not.toEqual([]);
        expect(found.filter(passes)).toEqual(whole.filter(passes));
      }
    }
  },
);
