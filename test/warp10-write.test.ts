import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectFailure } from "./support/assertions.js";
import { holds } from "./support/seeded.js";
import { serverWith } from "./support/warp10-tasks.js";

const labelsOf = (rows) =>
  rows.map(({ labels }) => Object.fromEntries([...labels].filter(([name]) => name !== ".app")));

describe.each([".app", ".owner", ".producer"])("rows that differ only in %s", (label) => {
  const COLUMNS = "labels map<string,string>, value double, origin string";
  const rowsAt = (...times) => times.map((time, at) => [time, new Map([[label, `o${at}`]]), at, `o${at}`]);

  test("are two rows of one series at one time, until another label tells them apart", async () => {
    const { write, values } = await serverWith();
    await expectFailure(() => write(COLUMNS, rowsAt(1n, 1n), { class: "c" }), "INVALID_VALUE", /c\{\} has two rows/);
    expect(await values("c{}")).toEqual([]);
    expect(await write(COLUMNS, rowsAt(1n, 1n), { class: "c", key: ["labels", "origin"] })).toBe(2);
    expect(await values("c{}")).toEqual([0, 1]);
  });

  test("bring a warning at different times, and a count where keep drops one", async () => {
    const { write, warnings } = await serverWith();
    expect(await write(COLUMNS, rowsAt(1n, 2n, 2n), { class: "c", keep: "last" })).toBe(2);
    expect(warnings()).toEqual([
      expect.stringMatching(/^WARP10_DIFFERS .*become one/),
      expect.stringMatching(/^ROWS_DROPPED .*keep allows: 1$/),
    ]);
  });
});

describe("labels that a file has changed", () => {
  test.each([undefined, "labels"])("are read from JSON text, with the key %s", async (key) => {
    const { write, read, warnings } = await serverWith();
    const cells = ['{".app":"test","src":"a=b","sym":"A é"}', '{"__proto__":"x","none":null}', "{}", null, "plain"];
    const rows = cells.map((cell, at) => [BigInt(at), cell, at]);
    await write("labels string, value double", rows, { class: "c", key });
    expect(labelsOf(await read("c{}"))).toEqual([
      { src: "a=b", sym: "A é" },
      { ["__proto__"]: "x" },
      {},
      {},
      { labels: "plain" },
    ]);
    expect(warnings()).toEqual([]);
  });

  test("are read from a struct", async () => {
    const { write, read } = await serverWith();
    const cells = [{ a: "1", b: null }, { a: "1", b: "2" }, null, { a: null, b: "1" }];
    const rows = cells.map((cell, at) => [BigInt(at), cell, at]);
    await write("labels struct<a: string, b: string>, value double", rows, { class: "c" });
    expect(labelsOf(await read("c{}"))).toEqual([{ a: "1" }, { a: "1", b: "2" }, {}, { b: "1" }]);
  });

  test.each(["{sym -> A}", '{"id":9007199254740993}'])("stay one label as %s, with a warning", async (text) => {
    const { write, read, warnings } = await serverWith();
    await write("labels string, other string, value double", [[0n, text, '{"a":"b"}', 1]], {
      class: "c",
      key: ["labels", "other"],
    });
    expect(labelsOf(await read("c{}"))).toEqual([{ labels: text, other: '{"a":"b"}' }]);
    expect(warnings()).toEqual([expect.stringMatching(/^WARP10_DIFFERS .*no JSON object/)]);
  });
});

test("a mixed value that has become text brings a warning", async () => {
  const { write, warnings } = await serverWith();
  await write("value string", [[0n, '{"long":1}']], { class: "c" });
  expect(warnings()).toEqual([]);
  await write("value string", [[0n, '{"long":21,"double":null,"boolean":null,"string":null,"binary":null}']], {
    class: "c",
  });
  expect(warnings()).toEqual([expect.stringMatching(/^WARP10_DIFFERS .*through Parquet/)]);
});

describe("locations", () => {
  const COLUMNS = "value double, latitude double, longitude double, elevation long";
  const placesOf = (rows) => rows.map(({ latitude, longitude }) => [latitude, longitude]);
  async function placeServer() {
    const server = await serverWith();
    const write = (name, places) =>
      server.write(
        COLUMNS,
        places.map((place, at) => [BigInt(at), 1, ...place, null]),
        { class: name, location: true },
      );
    return { ...server, write, read: async (name) => placesOf(await server.read(`${name}{}`, { location: true })) };
  }

  test("stay where they are in a copy", async () => {
    const { write, read, warnings } = await placeServer();
    const degrees = (most) => fc.integer({ min: -1e6 * most, max: 1e6 * most - 1 }).map((micro) => micro / 1e6);
    const somePlaces = fc.array(fc.tuple(degrees(90), degrees(180)), { maxLength: 200, size: "max" });
    let run = 0;
    const property = fc.asyncProperty(somePlaces, async (random) => {
      const [first, copy] = [`first${++run}`, `copy${run}`];
      const places = [[1e-7, -1e-7], [-90, -180], ...random];
      await write(first, places);
      const stored = await read(first);
      expect(stored).toEqual(places.map((place) => place.map((angle) => expect.closeTo(angle, 6))));
      await write(copy, stored);
      expect([await read(copy), warnings()]).toEqual([stored, []]);
    });
    await holds(property, 6);
  });

  test.each([
    [120.5, 30],
    [-90.001, 0],
    [Infinity, 0],
    [0, -Infinity],
    [Infinity, -Infinity],
    [0, 4500],
  ])("such as %d, %d are refused", async (...place) => {
    const { write, read } = await placeServer();
    await expectFailure(() => write("c", [place]), "INVALID_VALUE", /is no place.*swapped/);
    expect(await read("c")).toEqual([]);
  });

  test("that come back in another form are counted", async () => {
    const { write, read, warnings } = await placeServer();
    await write("c", [
      [45, 270],
      [45, null],
      [NaN, 10],
      [null, null],
    ]);
    expect(await read("c")).toEqual([[45, -90], ...Array(3).fill([null, null])]);
    expect(warnings()).toEqual([expect.stringMatching(/only one of.*: 2$/), expect.stringMatching(/±180.*: 1$/)]);
  });
});
