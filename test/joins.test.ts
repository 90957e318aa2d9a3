// Joins at an offset, on revised rows, of intervals and with a plain table. The slow versions are in support/chains.
import fc from "fast-check";
import { local, summarizers as s, windows as w } from "sparkflint";
import { describe, expect, test } from "vitest";
import { fuse } from "../src/client/backend/nodes.js";
import { encodeTable } from "../src/engine/arrow/ipc.js";
import { pickColumns, tableOf } from "../src/engine/columns/table.js";
import { PositionSet } from "../src/engine/joins/position-set.js";
import { expectFailure } from "./support/assertions.js";
import { chainWith, stepAmong } from "./support/chains/chain.js";
import { checkChains } from "./support/chains/check.js";
import { knownAt, knownDelays } from "./support/chains/revisions.js";
import { holds, PROPERTY_TIMEOUT } from "./support/seeded.js";
import { ask, blocksSent, rowsOfBlock, scheduleOf } from "./support/stages.js";

const session = local();
const series = (schema, rows, options = {}) =>
  session.fromRows(rows, { schema: `time long, ${schema}`, timeUnit: "ns", ...options });
const valuesOf = async (result, column) => (await result.toArray()).map((row) => row[column]);
const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const at = (...times) =>
  series(
    "id int",
    times.map((time, id) => [time, id]),
  );

async function warningsOf(result) {
  const heard = [];
  await result.toArray({ onWarning: ({ code, message }) => heard.push(`${code} ${message}`) });
  return heard;
}

describe("in one range and in several, the engine equals the slow version", { timeout: PROPERTY_TIMEOUT }, () => {
  const callsOf = (operator, changes = fc.constant({})) =>
    chainWith(
      fc
        .tuple(stepAmong([operator]), changes)
        .map(([step, changed]) => [
          { ...step, choices: { ...step.choices, ...changed }, branch: { ...step.branch, steps: [] } },
        ]),
    );
  const known = fc.record({ known: knownDelays });

  test("a backward join on revised rows, at any distance", async () => {
    const backward = known.map((chosen) => ({
      ...chosen,
      direction: "backward",
      offset: undefined,
      tolerance: undefined,
    }));
    await checkChains(session, callsOf("asofJoin", backward), { runs: 25 });
  });
  test("any join on revised rows", () => checkChains(session, callsOf("asofJoin", known), { runs: 20 }));
  test("windows of revised rows", () => checkChains(session, callsOf("windowJoin", known), { runs: 25 }));
  test("intervals", () => checkChains(session, callsOf("overlapJoin"), { runs: 25 }));
});

test("a set of positions finds the neighbours that a search of a list finds", async () => {
  const sizes = fc.constantFrom(1, 32, 33, 1024, 1025, 40_000);
  const changes = fc.array(fc.tuple(fc.boolean(), fc.nat(), fc.nat()), { maxLength: 40, size: "max" });
  const property = fc.property(sizes, fc.noBias(changes), (size, steps) => {
    const set = new PositionSet(size);
    let members = [];
    for (const [adds, place, asked] of steps) {
      const position = adds ? place % size : (members[place % members.length] ?? 0);
      members = [...members.filter((member) => member !== position), ...(adds ? [position] : [])].sort((a, b) => a - b);
      set[adds ? "add" : "delete"](position);
      for (const from of [asked % size, position]) {
        expect(set.atOrBefore(from)).toBe(members.findLast((member) => member <= from) ?? -1);
        expect(set.atOrAfter(from)).toBe(members.find((member) => member >= from) ?? -1);
      }
    }
  });
  await holds(property, 40);
});

describe("revised rows", () => {
  const revised = (rows, options) => series("known long, x double", rows, options);

  test("a late revision of an old fact never displaces a newer fact", async () => {
    const right = revised([
      [1, 9, 1],
      [5, 6, 2],
    ]);
    expect(await valuesOf(at(5, 6, 10).asofJoin(right, { knownAt: "known" }), "x")).toEqual([null, 2, 2]);
  });

  test("with skipNulls, a revision to null uncovers the fact before, however far back", async () => {
    const right = revised([
      [1, 1, 1],
      [20, 20, 2],
      [20, 50, null],
      [20, 70, 3],
      [30, 30, 4],
      [30, 40, NaN],
    ]);
    const joined = at(10, 25, 35, 45, 55, 65, 75).asofJoin(right, { knownAt: "known", skipNulls: true });
    for (const ranges of [1, 4, 10])
      expect(await valuesOf(joined.repartition(ranges), "x")).toEqual([1, 2, 4, 2, 1, 1, 3]);
  });

  test("long windows that are revised all the time, with a summary that merges and one that needs every row", async () => {
    const rows = upTo(1000).map((id) => [id >> 1, (id >> 1) + ((id * 37) % 400), (id * 7919) % 1009]);
    const times = upTo(1800).map((id) => id >> 1);
    const summaries = [s.first("x"), s.sum("x"), s.quantile("x", [1])];
    const joined = at(...times).windowJoin(revised(rows), w.inPast("600ns"), summaries, { knownAt: "known" });
    const found = await joined.toArray();
    const right = await revised(rows).toArray();
    for (const row of [found[301], found[1000], found[1500], found[1799]]) {
      const values = knownAt(right, "known", row.time)
        .filter(({ time }) => time >= row.time - 600n)
        .map(({ x }) => x);
      expect(Object.values(row).slice(2)).toEqual([values[0], values.reduce((a, b) => a + b), Math.max(...values)]);
    }
  });

  test.each([
    ["timestamp", new Date("2024-01-02T05:00Z")],
    ["timestamp_ntz", "2024-01-02 00:00"],
    ["date", "2024-01-02"],
    ["string", "2024-01-02 00:00"],
    ["long", 1_704_171_600_000_000_000n],
  ])("a %s is read as the source reads its time", async (type, known) => {
    const timeZone = "America/New_York";
    const right = session.fromRows([["2024-01-01", known, 1]], {
      schema: `time string, known ${type}, x int`,
      timeZone,
    });
    const left = session.fromRows([{ time: "2024-01-02 04:59:59" }, { time: "2024-01-02 05:00" }]);
    expect(await valuesOf(left.asofJoin(right.cache(), { knownAt: "known" }), "x")).toEqual([null, 1]);
    expect(await right.asKnownAt("known", "2024-01-01 23:59", { timeZone }).count()).toBe(0);
    expect(await right.asKnownAt("known", "2024-01-02", { timeZone }).count()).toBe(1);
  });

  test("other numbers take the source's unit, and a long beside such a unit gives a warning", async () => {
    const inSeconds = (type) => series(`known ${type}, x int`, [[1, 9, 1]], { timeUnit: "s" });
    const joined = (type) => at(8e9, 9e9).asofJoin(inSeconds(type), { knownAt: "known" });
    for (const type of ["int", "double", "decimal(19,0)"]) expect(await valuesOf(joined(type), "x")).toEqual([null, 1]);
    expect(await warningsOf(joined("long"))).toEqual([
      expect.stringMatching(/^SUSPECT_TIME .*nanoseconds.*decimal\(19,0\)/),
    ]);
  });

  test("a spreadsheet's days, and the source's choice of a repeated hour, hold for both times", async () => {
    const isKnownAt = async (right, at) => (await right.asKnownAt("known", at).count()) === 1;
    const days = session.fromRows([{ time: 45306, known: 45306.5 }], { timeUnit: "excel" });
    expect([await isKnownAt(days, "2024-01-15 11:59"), await isKnownAt(days, "2024-01-15 12:00")]).toEqual([
      false,
      true,
    ]);
    const options = { timeZone: "Europe/Paris", repeatedTimes: "later" };
    const hour = session.fromRows([{ time: "2023-10-29", known: "2023-10-29 02:30" }], options);
    expect([await isKnownAt(hour, "2023-10-29 01:29Z"), await isKnownAt(hour, "2023-10-29 01:30Z")]).toEqual([
      false,
      true,
    ]);
  });

  test("what cannot be answered is an error", async () => {
    const joining = (right, options) => () =>
      at(5)
        .asofJoin(right, { knownAt: "known", ...options })
        .toArray();
    const right = revised([[1, null, 1]]);
    await expectFailure(joining(right), "INVALID_TIME", /"known" is null/);
    await expectFailure(() => right.asKnownAt("known", 5n).toArray(), "INVALID_TIME", /"known" is null/);
    for (const options of [{ direction: "forward" }, { direction: "nearest" }, { offset: "-1s" }])
      await expectFailure(joining(right, options), "INVALID_ARGUMENT", "Set tolerance");
    await expectFailure(joining(series("known boolean", [])), "TYPE_MISMATCH", "needs times");
    await expectFailure(joining(series("known string", [[1, "soon"]], { timeUnit: "s" })), "INVALID_TIME", '"soon"');
    await expectFailure(
      () => at(5).windowJoin(right, w.pastRows(2), s.count(), { knownAt: "known" }).toArray(),
      "INVALID_ARGUMENT",
      "window of time",
    );
  });
});

describe("intervals", () => {
  test("an end is left out, an instant meets an equal one, and a null end is still open", async () => {
    const left = series("end long", [
      [0, 2e9],
      [2e9, 2e9],
      [3e9, null],
    ]);
    const right = series("until long, name string", [
      [1e9, 2e9, "a"],
      [2e9, 2e9, "b"],
      [2e9, 5e9, "c"],
      [9e9, null, "d"],
    ]);
    const rows = await left
      .overlapJoin(right, { leftEnd: "end", rightEnd: "until", overlap: "seconds" })
      .repartition(4)
      .toArray();
    expect(rows.map(({ name, seconds }) => `${name} ${seconds}`)).toEqual(["a 1", "b 0", "c 0", "c 2", "d null"]);
  });

  test("an end before its time, and a result beyond the limit, are errors", async () => {
    await expectFailure(
      () =>
        at(1)
          .overlapJoin(series("end long", [[5, 4]]), { rightEnd: "end" })
          .toArray(),
      "INVALID_TIME",
      "begins later",
    );
    const wide = series(
      "text string",
      upTo(200).map(() => [0, "x".repeat(50_000)]),
    );
    await expectFailure(
      () =>
        at(...upTo(200).fill(0))
          .overlapJoin(wide)
          .toArray(),
      "TOO_LARGE",
      "1 GB",
      "repartition",
    );
  });
});

describe("the rows that travel", () => {
  const [ROWS, RANGES] = [4000, 20];

  /** For each stage of mergers, how many rows they send to the ranges. */
  function mergedRows(result) {
    const { plan, inputs } = fuse(result.repartition(RANGES).node, () => false);
    const query = { plan, schemas: inputs.map(({ schema }) => schema) };
    const { reads } = ask({ type: "describe", query });
    const batches = inputs.map(({ rows }, input) => encodeTable(tableOf(pickColumns(rows, reads[input]))));
    const schedule = scheduleOf(query, batches, 1 << 20);
    const rowsIn = (blocks) => blocks.flat().reduce((sum, block) => sum + rowsOfBlock(block).length, 0);
    return blocksSent(schedule, batches).flatMap((blocks, stage) =>
      schedule.stages[stage].name === "merge" ? [rowsIn(blocks)] : [],
    );
  }
  const lasting = (length) =>
    series(
      "k int, end long",
      upTo(ROWS).map((time) => [time, time % 10, time + length(time)]),
    );

  test("one long right interval goes to each range, and takes no row with it", () => {
    const right = lasting((time) => (time === 0 ? ROWS : 1));
    expect(mergedRows(at(...upTo(ROWS)).overlapJoin(right, { rightEnd: "end" }))).toEqual([RANGES - 1]);
  });

  test("one long left interval draws the later rows of its key, once", () => {
    const left = lasting((time) => (time === 0 ? ROWS : 1));
    const [forward, back] = mergedRows(
      left.overlapJoin(
        lasting(() => 0),
        { key: "k", leftEnd: "end", rightAlias: "r" },
      ),
    );
    expect(forward).toBe(RANGES - 1);
    expect(back).toBeLessThan(ROWS / 10);
  });

  test.each([
    ["on time", () => 0, 3],
    ["known many ranges later", () => ROWS / 2, ROWS / RANGES],
    ["all known at the end", (time) => ROWS - 1 - time, 3],
  ])("a range gets few facts that are %s", (_, delay, most) => {
    const [sent] = mergedRows(at(...upTo(ROWS)).asofJoin(lasting(delay), { knownAt: "end" }));
    expect(sent).toBeLessThanOrEqual(most * RANGES);
  });
});

describe("lookup", () => {
  const rows = series("k string", [
    [1, "a"],
    [2, null],
    [3, "c"],
  ]);
  const key = "k";

  test("a DataFrame keeps its types, and its own time is a column like any other", async () => {
    const table = series("k string, n decimal(5,1)", [
      [7, null, "1.5"],
      [8, "a", "2.5"],
    ]).toDF();
    const found = await rows.lookup(table, { key, rightAlias: "t" }).repartition(3).toArray();
    expect(found.map(({ t_time, t_n }) => [t_time, t_n])).toEqual([
      [8n, "2.5"],
      [7n, "1.5"],
      [null, null],
    ]);
    await expectFailure(() => rows.lookup(table, { key }).toArray(), "NAME_CLASH", '"time"', "rightAlias");
  });

  test("a bad table is an error", async () => {
    const looking =
      (table, options = { key }) =>
      () =>
        rows.lookup(table, options).toArray();
    await expectFailure(
      looking([
        { k: "z", n: 1 },
        { k: "z", n: 1 },
      ]),
      "INVALID_VALUE",
      '{"k":"z"} twice',
    );
    await expectFailure(looking([{ n: 1 }, { n: 2 }], {}), "INVALID_ARGUMENT", "several rows");
    await expectFailure(looking([{ n: 1 }]), "UNKNOWN_COLUMN", /Name one of "n"\./);
    await expectFailure(looking([{ k: 1, n: 1 }]), "TYPE_MISMATCH", "no row could match");
    await expectFailure(looking([]), "INVALID_ARGUMENT", "empty");
    await expectFailure(looking(rows), "INVALID_ARGUMENT", "asofJoin");
    await expectFailure(looking([{ k: "a", bytes: new Uint8Array(65 << 20) }]), "TOO_LARGE", "64 MB");
  });
});

describe("an argument that a released program passes in vain is ignored, with a warning", () => {
  const rows = at(0, 5, 10);
  const counted = (window) => rows.summarizeWindows(window, s.count());

  test.each([
    ["the index of map", () => counted(["1ns", "5ns"].map(w.inPast)[1]), "count", [1n, 2n, 2n], "too many"],
    ["a misspelt option", () => counted(w.inPast("5ns", { close: "left" })), "count", [1n, 2n, 2n], '"closed"'],
    ["closed on rows", () => counted(w.pastRows(2, { closed: "left" })), "count", [1n, 2n, 2n], "too many"],
    ["closed in shift", () => rows.shift(w.inFuture("5ns", { closed: "none" })), "time", [5n, 10n, 15n], "closed"],
    ["options of merge", () => rows.merge(at(7), { key: "id" }), "time", [0n, 5n, 7n, 10n], "no series"],
  ])("%s", async (_, result, column, expected, words) => {
    const heard = [];
    const found = await result().toArray({ onWarning: (warning) => heard.push(warning) });
    expect(found.map((row) => row[column])).toEqual(expected);
    expect(heard).toMatchObject([{ code: "IGNORED_OPTION", message: expect.stringContaining(words) }]);
  });
});

test("an offset may carry the match beyond the last time that a long holds", async () => {
  const right = series("x int", [[-(2n ** 63n), 1]]);
  expect(
    await valuesOf(
      at(2n ** 63n - 1n)
        .asofJoin(right, { offset: `${2n ** 62n}ns` })
        .repartition(2),
      "x",
    ),
  ).toEqual([1]);
});
