import { readFileSync } from "node:fs";
import { summarizers, windows } from "sparkflint";
import { expect } from "vitest";
import { expectClose } from "./assertions.js";
import { sharedFile } from "./shared.js";

const KEYS_IN_ANY_ORDER = [
  ...["summarize", "summarizeCycles", "summarizeIntervals", "summarizeSessions", "summarizeVolumeBars"],
  ...["resample", "regrid", "integrate", "pivot"],
];

function casesIn(file) {
  const { tables, cases } = JSON.parse(readFileSync(file, "utf8"));
  return cases.map((one) => ({ ...one, tables }));
}

const ownCases = (name) => casesIn(new URL(`../cases/${name}.json`, import.meta.url));

/** The cases of joins, windows and summarizers. */
export function coreCases() {
  const numerics = sharedFile("cases/numerics.json");
  return [...["field", "flint", "peers"].flatMap(ownCases), ...(numerics ? casesIn(numerics) : [])];
}

export function everydayCases() {
  return ownCases("everyday");
}

/** The options of `connect` or `local` for a case. */
export function sessionOptions({ timeZone }) {
  return timeZone === undefined ? {} : { timeZone };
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

/** The session must have the case's `sessionOptions`. */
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
    if (value?.$calendar) return session.calendar(value.$calendar);
    if (value?.$summarizer) return chained(summarizers[value.$summarizer](...argumentOf(value.args)), value.then ?? []);
    return value?.$window ? windows[value.$window](...value.args) : value;
  };
  const chained = (start, steps) =>
    steps.reduce((receiver, { method, args }) => receiver[method](...argumentOf(args)), start);
  const result = chained(seriesOf(input), calls);

  const columns = (await result.schema()).map(({ name, type }) => [name, type]);
  expect(columns).toEqual(Object.entries(expected.columns).map(([name, type]) => [name, ddlOf(type)]));
  const keys = [calls.findLast(({ method }) => KEYS_IN_ANY_ORDER.includes(method))?.args.at(-1)?.key ?? []].flat();
  const label = (row) => keys.map((key) => String(row[key])).join("\n");
  const settled = (rows) => rows.toSorted((a, b) => Number(a.time - b.time) || label(a).localeCompare(label(b)));
  const actual = await result.toArray();
  expect(actual.map((row) => row.time)).toEqual(rowsOf(expected).map((row) => row.time));
  expectClose(settled(actual), settled(rowsOf(expected)), rtol);
}
