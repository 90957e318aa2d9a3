// Random points, written in Warp 10's line format by a writer that shares nothing with ours, must read back.
import fc from "fast-check";
import { SparkflintError } from "sparkflint";
import { describe, expect, test } from "vitest";
import { LineParser } from "../src/connectors/warp10/parse-lines.js";
import { MIXED, valueColumn } from "../src/connectors/warp10/point-columns.js";
import { valueReader } from "../src/engine/values/read-values.js";
import { expectValueOrTypedError, garbage } from "./support/garbage.js";
import { anyLong } from "./support/longs.js";
import { holds, PROPERTY_TIMEOUT } from "./support/seeded.js";
import { serverWith } from "./support/warp10-tasks.js";

/** The server leaves only letters, digits and `. - * _` bare. */
function escaped(text: string): string {
  const percent = (byte: number): string => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  return text.replace(/[^\w.*-]/gu, (character) => Array.from(Buffer.from(character), percent).join(""));
}

/** Always with a point, as in `100.0` and `1.0E21`. */
function doubleText(double: number, scientific: boolean): string {
  if (!Number.isFinite(double)) return String(double);
  const [digits, exponent] = (scientific ? Math.abs(double).toExponential() : String(Math.abs(double))).split("e");
  const sign = double < 0 || Object.is(double, -0) ? "-" : "";
  return sign + (digits.includes(".") ? digits : `${digits}.0`) + (exponent ? `E${Number(exponent)}` : "");
}

const text = fc.oneof(fc.string({ unit: fc.constantFrom(..."a1 +%'\"{}=,/#~\né") }), fc.string({ unit: "grapheme" }));
const double = fc.oneof(
  fc.double(),
  fc.tuple(fc.maxSafeInteger(), fc.nat(20)).map(([digits, decimals]) => digits / 10 ** decimals),
);
const NO_VALUE = { long: null, double: null, boolean: null, string: null, binary: null };

const value = fc
  .oneof(
    anyLong.map((long) => [{ long }, String(long)]),
    fc.tuple(double, fc.boolean()).map(([double, scientific]) => [{ double }, doubleText(double, scientific)]),
    fc.boolean().map((boolean) => [{ boolean }, boolean ? "T" : "F"]),
    text.map((string) => [{ string }, `'${escaped(string)}'`]),
    fc.uint8Array().map((binary) => [{ binary }, `b64:${Buffer.from(binary).toString("base64url")}`]),
  )
  .map(([field, text]) => ({ mixed: { ...NO_VALUE, ...field }, text }));

const name = text.filter((one) => one !== "" && !one.startsWith("."));

function anySeries(time: fc.Arbitrary<bigint>) {
  const point = fc.record({ time, value, place: fc.constantFrom("/", "/", "48.5:-4.25/", "/120", "-1.0:2.0/-3") });
  const series = fc.record({
    className: name,
    labels: fc.uniqueArray(fc.tuple(name, text), { maxLength: 3, selector: ([label]) => label }),
    points: fc.uniqueArray(point, { minLength: 1, maxLength: 5, selector: ({ time }) => time }),
  });
  return fc.uniqueArray(series, { minLength: 1, maxLength: 3, selector: ({ className }) => className });
}

/** A series' first line names it, and the others begin with `=`. */
function linesFor(all): string[] {
  return all.flatMap(({ className, labels, points }) => {
    const head = `${escaped(className)}{${labels.map((pair) => pair.map(escaped).join("="))}}`;
    return points.map(({ time, place, value }, at) =>
      at === 0 ? `${time}/${place} ${head} ${value.text}` : `=${time}/${place} ${value.text}`,
    );
  });
}

function parse(lines: string, pieceBytes: number): object[] {
  let named = 0;
  const fail = (line: string): never => {
    throw new SparkflintError("WARP10_FAILED", line);
  };
  const parser = new LineParser({ seriesOf: () => named++, fail });
  const bytes = Buffer.from(`${lines}\n`);
  for (let at = 0; at < bytes.length; at += pieceBytes) parser.push(bytes.subarray(at, at + pieceBytes));
  const points = parser.take();
  const valueAt = valueReader(valueColumn(points, "mixed"), MIXED);
  return Array.from(points.ticks(), (time, row) => ({
    series: points.series[row],
    time,
    place: points.locations.get(row) ?? "/",
    value: valueAt(row),
  }));
}

describe("Warp 10's lines", { timeout: PROPERTY_TIMEOUT }, () => {
  test("give their times, places and values, in pieces that end anywhere", async () => {
    const property = fc.property(anySeries(anyLong), fc.constantFrom(1 << 20, 1, 7, 64), (all, pieceBytes) => {
      const expected = all.flatMap(({ points }, series) =>
        points.map(({ time, place, value }) => ({ series, time, place, value: value.mixed })),
      );
      expect(parse(linesFor(all).join("\n"), pieceBytes)).toEqual(expected);
    });
    await holds(property, 100);
  });

  test("give their classes and labels, through a server", async () => {
    const property = fc.asyncProperty(anySeries(fc.bigInt(0n, 10n ** 15n)), async (all) => {
      const { read } = await serverWith(linesFor(all));
      const rows = await read("~.*{}", { valueType: "mixed" });
      expect(rows).toHaveLength(all.flatMap(({ points }) => points).length);
      for (const { className, labels, points } of all) {
        const found = rows.filter((row) => row.class === className);
        expect(found.map(({ time }) => time).sort()).toEqual(points.map(({ time }) => time).sort());
        for (const row of found)
          expect(new Map([...row.labels].filter(([label]) => label !== ".app"))).toEqual(new Map(labels));
      }
    });
    await holds(property, 10);
  });

  test("when they are garbage, give points or are refused", async () => {
    const words = ["1", "/", "//", " ", "=", "c{}", "'", "%", "%ff", "b64:", "T", "E", ".", "-", "#", "\n"];
    const valid = anySeries(anyLong).map((all) => linesFor(all).join("\n"));
    await expectValueOrTypedError(garbage(words, valid), (lines) => parse(lines, 1 << 20), 200);
  });
});
