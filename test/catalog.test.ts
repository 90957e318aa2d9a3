import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import * as library from "sparkflint";
import { expect, test } from "vitest";
import { generatedFiles } from "../scripts/reference/files.js";
import { createProgram } from "../src/cli/program.js";

const { catalog, Series, Session, summarizers, models } = library;
const entries = [
  ...catalog.operators,
  ...catalog.summarizers,
  ...catalog.models,
  ...catalog.readers,
  ...catalog.actions,
];
const withFields = (parameters) => parameters.flatMap((one) => [one, ...withFields(one.fields ?? [])]);

test("the package ships the catalog as JSON", () => {
  expect(createRequire(import.meta.url)("sparkflint/catalog.json")).toStrictEqual(catalog);
});

test("format 1 holds an entry in this form", () => {
  const doc = expect.any(String);
  expect(catalog.formatVersion).toBe(1);
  expect(catalog.operators.find(({ name }) => name === "summarizeIntervals")).toStrictEqual({
    streamLimit: { reason: doc, cure: doc },
    name: "summarizeIntervals",
    description: doc,
    inputs: ["series", "clock"],
    parameters: [
      { name: "summarizers", type: "summarizer", shape: "list", required: true, doc },
      { name: "key", type: "column", shape: "list", required: false, doc },
      {
        name: "inclusion",
        type: "text",
        shape: "one",
        required: false,
        default: "begin",
        choices: ["begin", "end"],
        doc,
      },
      { name: "rounding", type: "text", shape: "one", required: false, default: "end", choices: ["begin", "end"], doc },
    ],
    sql: {
      name: "flint_summarize_intervals",
      positional: ["summarizers"],
      named: expect.arrayContaining(["summarizers", "key", "inclusion", "rounding", "time_column", "time_unit"]),
    },
  });
});

test("every entry and every parameter is explained in sentences", () => {
  const texts = entries.flatMap(({ name, description, parameters }) => [
    [name, description],
    ...withFields(parameters).map((parameter) => [`${name}'s ${parameter.name}`, parameter.doc]),
  ]);
  expect(texts.filter(([, text]) => !/^\S.*\.$/.test(text))).toEqual([]);
});

test("every entry can be called from TypeScript", () => {
  const callable = (name) =>
    [Series.prototype, Session.prototype, summarizers, models, library].some((holder) => name in holder);
  expect(entries.map(({ name }) => name).filter((name) => !callable(name))).toEqual([]);
});

test("what only our code uses is left out", () => {
  const names = entries.flatMap(({ name, parameters }) => [name, ...parameters.map((one) => one.name)]);
  expect(names.filter((name) => ["timeByKey", "modelByKey", "regressionFactor", "findsTime"].includes(name))).toEqual(
    [],
  );
});

test("the reference, the types of the parameters and the doc comments are current; `npm run reference` writes them", async () => {
  for (const [path, text] of await generatedFiles(catalog, createProgram()))
    expect(readFileSync(path, "utf8").replaceAll("\r\n", "\n"), path).toBe(text);
});
