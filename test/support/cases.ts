import { readFileSync } from "node:fs";
import { summarizers, windows } from "sparkflint";
import { expect } from "vitest";
import { expectClose } from "./assertions.js";
import { sharedFile } from "./shared.js";

const OWN_FILES = ["field", "flint", "peers"].map((name) => new URL(`../cases/${name}.json`, import.meta.url));
const KEYS_IN_ANY_ORDER = ["summarize", "summarizeCycles", "summarizeIntervals", "resample"];

export function loadCases() {
  return [...OWN_FILES, sharedFile("cases/numerics.json")].filter(Boolean).flatMap((file) => {
    const { tables, cases } = JSON.parse(readFileSync(file, "utf8"));
    return cases.map((one) => ({ ...one, tables }));
  });
}

function ddlOf(type) {
  return type.endsWith("[]") ? `array<${type.slice(0, -2)}>` : type;
}

function valueOf(value, type) {
  if (value === null) return null;
  if (type.endsWith("[]")) return value.map((item) => valueOf(item, type.slice(0, -2)));
  return type === "long" ? BigInt(value) : type === "double" ? Number(value) : value;
}

function rowsOf({ columns, rows }) {
  return rows.map((row) =>
    Object.fromEntries(Object.entries(columns).map(([name, type], i) => [name, valueOf(row[i], type)])),
  );
}

export async function checkCase(session, { tables, input, calls, expected, rtol }, partitions) {
  const seriesOf = (name) => {
    const schema = Object.entries(tables[name].columns).map(([column, type]) => `\`${column}\` ${ddlOf(type)}`);
    return session
      .fromRows(rowsOf(tables[name]), { schema: schema.join(", "), timeUnit: "ns" })
      .repartition(partitions);
  };
  const argumentOf = (value) => {
    if (Array.isArray(value)) return value.map(argumentOf);
    if (value?.$table) return seriesOf(value.$table);
    if (value?.$clock) return session.clock(value.$clock);
    if (value?.$summarizer) return summarizers[value.$summarizer](...argumentOf(value.args));
    return value?.$window ? windows[value.$window](...value.args) : value;
  };
  const result = calls.reduce((series, { method, args }) => series[method](...argumentOf(args)), seriesOf(input));

  const columns = (await result.schema()).map(({ name, type }) => [name, type]);
  expect(columns).toEqual(Object.entries(expected.columns).map(([name, type]) => [name, ddlOf(type)]));
  const keys = [calls.findLast(({ method }) => KEYS_IN_ANY_ORDER.includes(method))?.args.at(-1)?.key ?? []].flat();
  const label = (row) => keys.map((key) => String(row[key])).join("\n");
  const settled = (rows) => rows.toSorted((a, b) => Number(a.time - b.time) || label(a).localeCompare(label(b)));
  const actual = await result.toArray();
  expect(actual.map((row) => row.time)).toEqual(rowsOf(expected).map((row) => row.time));
  expectClose(settled(actual), settled(rowsOf(expected)), rtol);
}
