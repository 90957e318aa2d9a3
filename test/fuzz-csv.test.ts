// Random tables, written as RFC 4180 says by a writer that shares nothing with ours, must read back.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readCsvBytes } from "./support/csv-tasks.js";
import { expectValueOrTypedError, garbage } from "./support/garbage.js";
import { anyLong } from "./support/longs.js";
import { holds, PROPERTY_TIMEOUT } from "./support/seeded.js";
import { AWKWARD_TEXTS } from "./support/texts.js";

const style = fc.record({
  delimiter: fc.constantFrom(",", ";", "\t", "|"),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
  endsLastLine: fc.boolean(),
  encoding: fc.constantFrom("utf-8", "marked utf-8", "marked utf-16le"),
  /** Only where commas do not delimit. */
  decimalComma: fc.boolean(),
});

const date = fc.date({ min: new Date("1700-01-01"), max: new Date("2260-01-01"), noInvalidDate: true });

/** ISO 8601 with nine decimals, in some zone. */
const time = fc
  .tuple(
    date,
    fc.nat(999_999),
    fc.constantFrom("T", " "),
    fc.constantFrom(["Z", 0], ["", 0], ["+05:30", 330], ["-08:00", -480]),
  )
  .map(([instant, nanoseconds, between, [zone, minutes]]) => {
    const local = new Date(instant.getTime() + minutes * 60_000).toISOString().slice(0, -1).replace("T", between);
    return {
      value: BigInt(instant.getTime()) * 1_000_000n + BigInt(nanoseconds),
      text: local + String(nanoseconds).padStart(6, "0") + zone,
    };
  });

const text = fc.oneof(
  fc.constantFrom(...AWKWARD_TEXTS.flat()),
  fc.string({ unit: fc.constantFrom(..."ab1 ,;|\t\"'\r\n\\é日😀") }),
  fc.string({ unit: "grapheme" }),
);

const VALUES = {
  // Detection takes a number for an int if it is less than 2^31 in size.
  int: fc.integer({ min: 1 - 2 ** 31 }),
  long: anyLong.filter((long) => BigInt.asIntN(32, long) !== long),
  double: fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.integer().map((cents) => cents / 100),
  ),
  boolean: fc.boolean(),
  date: date.map((day) => day.toISOString().slice(0, 10)),
  string: text,
};

function cellText(value: unknown, type: string, decimal: string): string {
  if (value === null) return "";
  if (type === "string") return /^[ab]+$/.test(value) ? value : `"${value.replaceAll('"', '""')}"`;
  if (type !== "double") return String(value);
  const digits = Object.is(value, -0) ? "-0" : String(value);
  return (/[.e]/.test(digits) ? digits : `${digits}.0`).replace(".", decimal);
}

const file = fc
  .array(fc.constantFrom(...Object.keys(VALUES)), { minLength: 1, maxLength: 4 })
  .chain((types) => {
    const cells = fc.tuple(...types.map((type) => fc.option(VALUES[type])));
    return fc.tuple(fc.constant(types), fc.array(fc.tuple(time, cells), { minLength: 1, maxLength: 12 }), style);
  })
  .map(([types, records, { delimiter, lineEnd, endsLastLine, encoding, decimalComma }]) => {
    const decimal = decimalComma && delimiter !== "," ? "," : ".";
    const names = types.map((_, at) => `c${at}`);
    const byName = (items: unknown[]) => Object.fromEntries(names.map((name, at) => [name, items[at]]));
    const lines = records.map(([{ text }, cells]) => [
      text,
      ...cells.map((cell, at) => cellText(cell, types[at], decimal)),
    ]);
    const content = [["time", ...names], ...lines].map((cells) => cells.join(delimiter)).join(lineEnd);
    return {
      content: (encoding.startsWith("marked") ? "\ufeff" : "") + content + (endsLastLine ? lineEnd : ""),
      dialect: { encoding: encoding.replace("marked ", ""), delimiter, decimal, types: byName(types) },
      rows: records.map(([{ value }, cells]) => ({ time: value, ...byName(cells) })),
    };
  });

/** Empty text does not make a column text, so in a column that has nothing else it is null. */
function asDetected(rows: Record<string, unknown>[]): Record<string, unknown>[] {
  const blank = Object.keys(rows[0]).filter((name) => rows.every((row) => row[name] === null || row[name] === ""));
  return rows.map((row) => ({ ...row, ...Object.fromEntries(blank.map((name) => [name, null])) }));
}

describe("a table reads back", { timeout: PROPERTY_TIMEOUT }, () => {
  test("with its dialect and types named, in pieces that end anywhere", async () => {
    // The first piece must hold the byte-order mark, as every one from the bridge does.
    const property = fc.property(file, fc.constantFrom(1 << 20, 3, 7, 64), ({ content, dialect, rows }, pieceBytes) => {
      const bytes = Buffer.from(content, dialect.encoding);
      expect(readCsvBytes(bytes, { ...dialect, escapeFormulas: false }, pieceBytes)).toEqual(rows);
    });
    await holds(property, 200);
  });

  test("with all detected but its decimal mark, which a lone 1,234 leaves open", async () => {
    const property = fc.property(file, ({ content, dialect: { encoding, decimal }, rows }) => {
      expect(readCsvBytes(Buffer.from(content, encoding), { decimal, escapeFormulas: false })).toEqual(
        asDetected(rows),
      );
    });
    await holds(property, 200);
  });
});

test("garbage gives rows or a typed error", { timeout: PROPERTY_TIMEOUT }, async () => {
  const words = ["time", "2024-01-01", "10:00", ",", ";", "\t", '"', "\n", "\r", "1", ".", "sep=", "NA", "\ufeff"];
  const valid = file.map(({ content }) => content);
  await expectValueOrTypedError(garbage(words, valid), (content) => readCsvBytes(content), 400);
});
